import type {
  ActionDefinition,
  LicenceDefinition,
  PolicyDefinition,
  RoleInclusion,
  RoleLabel,
  RuleDefinition,
  SpaceTypeDefinition,
} from '@whocould/domain';
import { BOOLEAN, ID, listOf, objectOf, Optional, Required, TEXT } from '@whocould/validation';

export const POLICY_LIMITS = {
  actions: 2000,
  rules: 20_000,
  spaceTypes: 100,
  licences: 100,
  inclusions: 200,
};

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
  @Optional(BOOLEAN) requiredOfAdmins?: boolean;
  @Optional(NAMES) uncertainIn?: string[];
  @Optional(NAMES) expectsAny?: string[];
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

  @Required(listOf(objectOf(SpaceTypeData), { least: 1, most: POLICY_LIMITS.spaceTypes }))
  spaceTypes!: SpaceTypeData[];

  @Optional(listOf(objectOf(LicenceData), { most: POLICY_LIMITS.licences }))
  licences?: LicenceData[];

  @Optional(NAMES) adminRoles?: string[];

  @Optional(listOf(objectOf(RoleLabelData))) roleLabels?: RoleLabelData[];

  @Optional(listOf(objectOf(RoleInclusionData), { most: POLICY_LIMITS.inclusions }))
  roleIncludes?: RoleInclusionData[];

  @Optional(NAMES) privilegedRoles?: string[];

  @Optional(BOOLEAN) multipleOwners?: boolean;

  @Required(listOf(objectOf(ActionData), { least: 1, most: POLICY_LIMITS.actions }))
  actions!: ActionData[];

  @Required(listOf(objectOf(RuleData), { most: POLICY_LIMITS.rules }))
  rules!: RuleData[];
}
