export * from './duty-rules.dto';
export * from './formats/formats';
export * from './reporter';
export * from './reports.module';
export * from './retractor';
export * from './simulator';
