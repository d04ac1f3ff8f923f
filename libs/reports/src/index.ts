export * from './duty-rules.dto';
export * from './formats/formats';
export * from './report.service';
export * from './reports.module';
export * from './retraction.service';
export * from './simulation.service';
export * from './file-import.service';
