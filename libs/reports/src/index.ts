export * from './formats/formats';
export * from './reporter';
export * from './simulator';
export type { Cover, Ending, Row } from './report';
