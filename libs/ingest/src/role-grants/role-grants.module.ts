import { Module } from '@nestjs/common';
import { ROLE_GRANTS } from './role-grants.events';

/** Who is given or loses which roles in a space. */
@Module({
  providers: [{ provide: ROLE_GRANTS.name, useValue: ROLE_GRANTS }],
  exports: [ROLE_GRANTS.name],
})
export class RoleGrantsModule {}
