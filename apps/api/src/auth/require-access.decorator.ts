import { applyDecorators, SetMetadata, UseInterceptors } from '@nestjs/common';
import { ApiBearerAuth, ApiExtension, ApiSecurity } from '@nestjs/swagger';
import { ACCESS_METADATA_KEY, type RequiredAccess } from './key.guard';
import { ReceiptInterceptor } from './receipt.interceptor';

/** The key must have the scope for the tenant in the path or, if the path has none, for all tenants. */
export function RequireAccess(required: RequiredAccess): ReturnType<typeof applyDecorators> {
  return applyDecorators(
    SetMetadata(ACCESS_METADATA_KEY, required),
    ApiExtension('x-needs', required),
    required === 'no-key' ? ApiSecurity({}) : ApiBearerAuth(),
    // Added here, so that no new route can forget it. A global one would slow down every question.
    ...(required === 'ingest' ? [UseInterceptors(ReceiptInterceptor)] : []),
  );
}
