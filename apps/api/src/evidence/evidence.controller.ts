import { Controller, Get, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  Checkpoints,
  CONSISTENCY,
  INCLUSION,
  type Proof,
  type SignedCheckpoint,
} from '@whocould/evidence';
import { Described, OfTenant, withoutParameters } from '../docs/describe';
import { onlyTenantOf, type TenantRequest } from '../http/tenant-request';

@ApiTags('Evidence')
@Controller('v1/tenants/:tenant')
export class EvidenceController {
  constructor(private readonly checkpoints: Checkpoints) {}

  @Get('checkpoint')
  @OfTenant('read')
  @Described(withoutParameters('The signed size and root of the log'), 'Checkpoint')
  checkpoint(@Req() request: TenantRequest): Promise<SignedCheckpoint> {
    return this.checkpoints.sign(onlyTenantOf(request));
  }

  @Get('proofs/inclusion')
  @OfTenant('read')
  @Described(INCLUSION, 'InclusionProof')
  proveInclusion(@Req() { params, query }: TenantRequest): Promise<Proof> {
    return this.checkpoints.inclusion(params.tenant, query);
  }

  @Get('proofs/consistency')
  @OfTenant('read')
  @Described(CONSISTENCY, 'ConsistencyProof')
  proveConsistency(@Req() { params, query }: TenantRequest): Promise<Proof> {
    return this.checkpoints.consistency(params.tenant, query);
  }
}
