import { type INestApplication, Injectable } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { present } from '@whocould/domain';
import { EventCatalog } from '@whocould/events';

/** Builds the document on first use, to keep it out of the start. */
@Injectable()
export class OpenApi {
  private app: INestApplication | undefined;
  private built: Promise<OpenAPIObject> | undefined;

  describe(app: INestApplication): void {
    this.app = app;
  }

  document(): Promise<OpenAPIObject> {
    return (this.built ??= build(present(this.app, 'the application')));
  }
}

async function build(app: INestApplication): Promise<OpenAPIObject> {
  const base = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('whocould')
    .setDescription('Who could do what, where and when, and why.')
    .setVersion('1')
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'key' })
    .build();
  const document = SwaggerModule.createDocument(app, base, {
    operationIdFactory: (_, method) => method,
  });
  const { namedSchemas } = await import('./schemas');
  const schemas = namedSchemas(app.get(EventCatalog));
  return { ...document, components: { ...document.components, schemas } };
}
