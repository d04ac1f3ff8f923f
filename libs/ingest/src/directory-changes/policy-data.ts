import type {
  ActionDefinition,
  LicenceDefinition,
  PolicyDefinition,
  RoleInclusion,
  RoleLabel,
  RuleDefinition,
  SpaceTypeDefinition,
} from '@whocould/domain';
import { LIMITS } from '../limits';
import { Optional, Required } from '../validation/fields';
import { BOOLEAN, ID, listOf, objectOf, TEXT } from '../validation/rules';

const NAMES = listOf(ID);

class SpaceTypeData implements SpaceTypeDefinition {
  @Required(ID) name!: string;
  @Required(NAMES) roles!: string[];
}

class LicenceData implements LicenceDefinition {
  @Required(ID) name!: string;
  @Optional(ID) table?: string;
}

class RoleLabelData implements RoleLabel {
  @Required(ID) role!: string;
  @Required(TEXT) label!: string;
}

class RoleInclusionData implements RoleInclusion {
  @Required(ID) role!: string;
  @Required(NAMES) includes!: string[];
}

class ActionData implements ActionDefinition {
  @Required(ID) name!: string;
  @Optional(TEXT) label?: string;
  @Optional(NAMES) requiresAny?: string[];
  @Optional(TEXT) note?: string;
  @Optional(BOOLEAN) shareable?: boolean;
}

class RuleData implements RuleDefinition {
  @Required(ID) spaceType!: string;
  @Optional(ID) table?: string;
  @Required(ID) action!: string;
  @Required(NAMES) allow!: string[];
  @Optional(NAMES) unknown?: string[];
  @Optional(NAMES) implied?: string[];
}

export class PolicyData implements PolicyDefinition {
  @Required(ID) name!: string;

  @Required(listOf(objectOf(SpaceTypeData), { least: 1, most: LIMITS.policySpaceTypes }))
  spaceTypes!: SpaceTypeData[];

  @Optional(listOf(objectOf(LicenceData), { most: LIMITS.policyLicences }))
  licences?: LicenceData[];

  @Optional(NAMES) adminRoles?: string[];

  @Optional(listOf(objectOf(RoleLabelData))) roleLabels?: RoleLabelData[];

  @Optional(listOf(objectOf(RoleInclusionData), { most: LIMITS.policyInclusions }))
  roleIncludes?: RoleInclusionData[];

  @Optional(NAMES) privilegedRoles?: string[];

  @Optional(BOOLEAN) multipleOwners?: boolean;

  @Required(listOf(objectOf(ActionData), { least: 1, most: LIMITS.policyActions }))
  actions!: ActionData[];

  @Required(listOf(objectOf(RuleData), { most: LIMITS.policyRules }))
  rules!: RuleData[];
}
