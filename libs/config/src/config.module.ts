import { type DynamicModule, Global, Inject, Module } from '@nestjs/common';
import type { Settings } from './settings';

const SETTINGS_TOKEN = Symbol('Settings');

/** Injects the `Settings` of this process. */
export const InjectSettings = (): ParameterDecorator => Inject(SETTINGS_TOKEN);

@Global()
@Module({})
export class ConfigModule {
  static forRoot(settings: Settings): DynamicModule {
    return {
      module: ConfigModule,
      providers: [{ provide: SETTINGS_TOKEN, useValue: settings }],
      exports: [SETTINGS_TOKEN],
    };
  }
}
