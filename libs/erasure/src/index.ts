export * from './erase.dto';
export * from './erasure.module';
export * from './erasure.response';
export * from './erasure.service';
