export * from './adopted-policies';
export * from './editions';
export * from './policy-tables';
export * from './headline-actions';
