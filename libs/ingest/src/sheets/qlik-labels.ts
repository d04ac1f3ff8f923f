// Qlik's labels from its help pages and its Access Evaluator, with the plain translations that people type.

type Labels = Readonly<Record<string, readonly string[]>>;

export const ROLE_LABELS: Labels = {
  owner: [
    'Owner (Space)',
    'Space owner',
    'Besitzer',
    'Besitzer (Bereich)',
    'Propriétaire',
    'Propriétaire (espace)',
    '所有者',
    '所有者 (スペース)',
    '所有者（空间）',
  ],
  facilitator: ['Kann verwalten', 'Peut gérer', '管理可能', '可管理', '可以管理'],
  consumer: [
    'Kann anzeigen',
    'Accès en lecture',
    'Peut afficher',
    '閲覧可能',
    '可查看',
    '可以查看',
  ],
  dataconsumer: [
    'Kann Daten nutzen',
    'Peut consommer des données',
    'データ消費可能',
    '可使用数据',
    '可以使用数据',
  ],
  publisher: ['Kann veröffentlichen', 'Peut publier', '公開可能', '可发布', '可以发布'],
  operator: ['Kann operieren', 'Peut opérer', '操作可能', '可操作', '可以操作'],
  contributor: ['Kann beitragen', 'Peut contribuer', '寄与可能', '可贡献', '可以贡献'],
  basicconsumer: [
    'Hat eingeschränkte Anzeigerechte',
    'A une vue restreinte',
    '拥有受限视图',
    '存在受限视图',
  ],
  producer: [
    'Kann bearbeiten',
    'Accès en écriture',
    'Peut modifier',
    '編集可能',
    '可编辑',
    '可以编辑',
  ],
  codeveloper: [
    'Can edit data in apps',
    'Kann Daten in Apps bearbeiten',
    'Peut éditer des données dans des applications',
    'アプリでデータ編集可能',
    'アプリケーションでデータ編集可能',
  ],
  datapreview: ['Kann Daten anzeigen'],
};

export const SPACE_TYPE_LABELS: Labels = {
  managed: [
    'Managed space',
    'Verwaltet',
    'Verwalteter Bereich',
    'Géré',
    'Espace géré',
    '管理',
    '管理スペース',
    '托管',
    '托管空间',
  ],
  shared: [
    'Shared space',
    'Freigegeben',
    'Freigegebener Bereich',
    'Partagé',
    'Espace partagé',
    '共有',
    '共有スペース',
    '共享',
    '共享空间',
  ],
  data: [
    'Data space',
    'Daten',
    'Datenbereich',
    'Données',
    'Espace de données',
    'データ',
    'データスペース',
    '数据',
    '数据空间',
  ],
};

export const LICENCE_LABELS: Labels = {
  professional: ['Professional user', 'Professionnel'],
  analyzer: ['Analyzer user', 'Analyseur'],
  'analyzer-capacity': ['analyzer_time'],
  'full-user': ['Utilisateur complet'],
};

/** Qlik publishes no table for this licence, so it is stored as it is, and answers about it are unknown. */
export const BASIC_USER = 'basic-user';
