export * from './formats/formats';
export * from './reporter';
export * from './simulator';
export * from './retractor';
