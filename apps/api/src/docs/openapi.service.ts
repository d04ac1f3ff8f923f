import { type INestApplication, Injectable } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { ensureDefined } from '@whocould/domain';
import { EventCatalog } from '@whocould/events';

/** Builds the OpenAPI document on first use, so that it does not slow down startup. */
@Injectable()
export class OpenApiService {
  private app: INestApplication | undefined;
  private cachedDocument: Promise<OpenAPIObject> | undefined;

  setApplication(app: INestApplication): void {
    this.app = app;
  }

  document(): Promise<OpenAPIObject> {
    return (this.cachedDocument ??= buildDocument(ensureDefined(this.app, 'the application')));
  }
}

async function buildDocument(app: INestApplication): Promise<OpenAPIObject> {
  const base = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('whocould')
    .setDescription('Who could do what, where and when, and why.')
    .setVersion('1')
    .setLicense('MIT', 'https://opensource.org/license/mit')
    .addServer('/')
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'key' })
    .build();
  const document = SwaggerModule.createDocument(app, base, {
    operationIdFactory: (_, method) => method,
  });
  const { buildComponentSchemas } = await import('./schemas');
  const schemas = buildComponentSchemas(app.get(EventCatalog));
  return { ...document, components: { ...document.components, schemas } };
}
