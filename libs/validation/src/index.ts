export * from './constraints';
export * from './decorators';
export * from './dto.pipe';
export * from './fields';
export * from './rules';
export * from './validate-shape';
