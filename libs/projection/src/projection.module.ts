import { type DynamicModule, Global, Module, type Type } from '@nestjs/common';
import { InlineProjectionRunner, ProjectionRunner } from './projection-runner';
import { Projector, PROJECTOR_OPTIONS, type ProjectorOptions } from './projector';
import { ViewWatch } from './view-watch';

export interface ProjectionOptions extends ProjectorOptions {
  readonly runner?: Type<ProjectionRunner>;
}

/** Turns the log into the views that questions are answered from. */
@Global()
@Module({ providers: [Projector, ViewWatch], exports: [Projector, ViewWatch] })
export class ProjectionModule {
  static forRoot({
    runner = InlineProjectionRunner,
    ...options
  }: ProjectionOptions = {}): DynamicModule {
    return {
      module: ProjectionModule,
      providers: [
        { provide: PROJECTOR_OPTIONS, useValue: options },
        { provide: ProjectionRunner, useClass: runner },
      ],
      exports: [ProjectionRunner],
    };
  }
}
