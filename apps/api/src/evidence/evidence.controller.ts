import { Controller, Get, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  CheckpointService,
  CONSISTENCY_PROOF_SPEC,
  INCLUSION_PROOF_SPEC,
  type MerkleProof,
  type SignedCheckpoint,
} from '@whocould/evidence';
import { ApiJsonRoute, RequireTenantScope, specWithoutParameters } from '../docs/route.decorators';
import { tenantWithoutParameters, type TenantRequest } from '../http/tenant-request';

@ApiTags('Evidence')
@Controller('v1/tenants/:tenant')
export class EvidenceController {
  constructor(private readonly checkpoints: CheckpointService) {}

  @Get('checkpoint')
  @RequireTenantScope('read')
  @ApiJsonRoute(specWithoutParameters('The signed size and root of the log'), 'Checkpoint')
  checkpoint(@Req() request: TenantRequest): Promise<SignedCheckpoint> {
    return this.checkpoints.sign(tenantWithoutParameters(request));
  }

  @Get('proofs/inclusion')
  @RequireTenantScope('read')
  @ApiJsonRoute(INCLUSION_PROOF_SPEC, 'InclusionProof')
  proveInclusion(@Req() { params, query }: TenantRequest): Promise<MerkleProof> {
    return this.checkpoints.proveInclusion(params.tenant, query);
  }

  @Get('proofs/consistency')
  @RequireTenantScope('read')
  @ApiJsonRoute(CONSISTENCY_PROOF_SPEC, 'ConsistencyProof')
  proveConsistency(@Req() { params, query }: TenantRequest): Promise<MerkleProof> {
    return this.checkpoints.proveConsistency(params.tenant, query);
  }
}
