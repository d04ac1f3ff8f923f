name: wiki-1
spaceTypes:
  - { name: wiki, roles: [reader, editor] }
roleIncludes:
  - { role: editor, includes: [reader] }
privilegedRoles: [editor]
actions:
  - { name: page.read, label: Read pages }
  - { name: page.edit, label: Edit pages }
rules:
  - { spaceType: wiki, action: page.read, allow: [reader, owner] }
  - { spaceType: wiki, action: page.edit, allow: [editor, owner] }
