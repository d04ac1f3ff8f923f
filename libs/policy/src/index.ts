export * from './adopted-policies';
export * from './editions';
export * from './policy-tables';
