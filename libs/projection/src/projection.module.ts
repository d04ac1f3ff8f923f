import { type DynamicModule, Global, Module, type Type } from '@nestjs/common';
import { InlineProjectionRunner, ProjectionRunner } from './projection-runner';
import { ProjectorService, PROJECTOR_OPTIONS, type ProjectorOptions } from './projector.service';
import { ViewWatcherService } from './view-watcher.service';

export interface ProjectionOptions extends ProjectorOptions {
  readonly runner?: Type<ProjectionRunner>;
}

/** Turns the log into the views that questions are answered from. */
@Global()
@Module({
  providers: [ProjectorService, ViewWatcherService],
  exports: [ProjectorService, ViewWatcherService],
})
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
