// Generated from the OpenAPI document by `npm run api-types`.
export type paths = Record<string, never>;
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        /** @description The decision */
        CheckAnswer: {
            decision: "allow" | "deny" | "unknown";
            missing?: ("licence" | "space-type" | "policy" | "tenant-permissions")[];
            user: string;
            userName: string | null;
            userEmail: string | null;
            space: string;
            spaceName: string | null;
            resource?: string;
            resourceName?: string | null;
            /** @description False if no event names it: only membership counted */
            resourceOnRecord?: boolean;
            resourceOwner?: string | null;
            sectionAccess?: boolean;
            /** @description For an app: where it was in the time asked about. Null is its owner's personal space */
            locations?: {
                space: string | null;
                from: string | null;
                to: string | null;
            }[];
            action: string;
            label: string;
            note: string | null;
            /** Format: date-time */
            at: string;
            /** @description The last event of the log that this reflects */
            position: number;
            /**
             * @description Part of the time asked about precedes every event
             * @constant
             */
            beforeRecord?: true;
            recordStart?: string | null;
            /**
             * @description Part of it precedes the first snapshot
             * @constant
             */
            beforeBaseline?: true;
            /** Format: date-time */
            baseline?: string;
            /** @description Each reason that the ledger knows of to doubt this answer */
            caveats: {
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "overruled-snapshot" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike" | "restored-later" | "app-location" | "section-access" | "freed-seat" | "doubted-groups" | "stale-sync" | "quarantine" | "usage-coverage";
                message: string;
            }[];
        };
        /** @description The decision, with everything that went into it */
        WhyAnswer: {
            decision: "allow" | "deny" | "unknown";
            missing?: ("licence" | "space-type" | "policy" | "tenant-permissions")[];
            user: string;
            userName: string | null;
            userEmail: string | null;
            space: string;
            spaceName: string | null;
            resource?: string;
            resourceName?: string | null;
            /** @description False if no event names it: only membership counted */
            resourceOnRecord?: boolean;
            resourceOwner?: string | null;
            sectionAccess?: boolean;
            /** @description For an app: where it was in the time asked about. Null is its owner's personal space */
            locations?: {
                space: string | null;
                from: string | null;
                to: string | null;
            }[];
            action: string;
            label: string;
            note: string | null;
            /** Format: date-time */
            at: string;
            /** @description The last event of the log that this reflects */
            position: number;
            /**
             * @description Part of the time asked about precedes every event
             * @constant
             */
            beforeRecord?: true;
            recordStart?: string | null;
            /**
             * @description Part of it precedes the first snapshot
             * @constant
             */
            beforeBaseline?: true;
            /** Format: date-time */
            baseline?: string;
            /** @description Each reason that the ledger knows of to doubt this answer */
            caveats: {
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "overruled-snapshot" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike" | "restored-later" | "app-location" | "section-access" | "freed-seat" | "doubted-groups" | "stale-sync" | "quarantine" | "usage-coverage";
                message: string;
            }[];
            /** @description The rest of this answer, in plain sentences */
            summary: string[];
            routes: {
                kind: "direct" | "group" | "owner" | "admin" | "share";
                role: string;
                group: string | null;
                groupName: string | null;
                /** @description From the user's own group to the one with the role, each with the event that led into it */
                chain: {
                    group: string;
                    groupName: string | null;
                    event: number | null;
                }[];
                /** Format: date-time */
                since: string;
                events: {
                    position: number;
                    source: string;
                    id: string;
                    type: string;
                    /** Format: date-time */
                    time: string;
                    /** Format: date-time */
                    recordedAt: string;
                    actor: string | null;
                    foundBy?: string;
                    /**
                     * Format: date-time
                     * @description It happened between this and `time`
                     */
                    notBefore?: string;
                    actorName: string | null;
                    data?: Record<string, unknown>;
                }[];
                roleLabel: string | null;
                /** @description The other roles that it carries */
                includes: string[];
                permits: boolean;
            }[];
            licence: {
                name: string | null;
                source: "assigned" | "revoked" | "default" | "not-on-record" | "not-needed";
                table: string | null;
                events: {
                    position: number;
                    source: string;
                    id: string;
                    type: string;
                    /** Format: date-time */
                    time: string;
                    /** Format: date-time */
                    recordedAt: string;
                    actor: string | null;
                    foundBy?: string;
                    /**
                     * Format: date-time
                     * @description It happened between this and `time`
                     */
                    notBefore?: string;
                    actorName: string | null;
                    data?: Record<string, unknown>;
                }[];
            };
            policy: {
                name: string;
                rules: {
                    table: string;
                    allow: string[];
                    unknown: string[];
                    implied: string[];
                }[];
                /** @description Roles whose deciding cell is inferred, not printed */
                implied: string[];
                events: {
                    position: number;
                    source: string;
                    id: string;
                    type: string;
                    /** Format: date-time */
                    time: string;
                    /** Format: date-time */
                    recordedAt: string;
                    actor: string | null;
                    foundBy?: string;
                    /**
                     * Format: date-time
                     * @description It happened between this and `time`
                     */
                    notBefore?: string;
                    actorName: string | null;
                    data?: Record<string, unknown>;
                }[];
            };
            requires: {
                any: string[];
                /** @description One of these is probably needed too */
                expected: string[];
                metBy: {
                    role: string;
                    group: string | null;
                    groupName: string | null;
                    /** @description From the user's own group to the one with the role, each with the event that led into it */
                    chain: {
                        group: string;
                        groupName: string | null;
                        event: number | null;
                    }[];
                    /** Format: date-time */
                    since: string;
                    events: {
                        position: number;
                        source: string;
                        id: string;
                        type: string;
                        /** Format: date-time */
                        time: string;
                        /** Format: date-time */
                        recordedAt: string;
                        actor: string | null;
                        foundBy?: string;
                        /**
                         * Format: date-time
                         * @description It happened between this and `time`
                         */
                        notBefore?: string;
                        actorName: string | null;
                        data?: Record<string, unknown>;
                    }[];
                }[];
                metDirectlyBy: {
                    position: number;
                    source: string;
                    id: string;
                    type: string;
                    /** Format: date-time */
                    time: string;
                    /** Format: date-time */
                    recordedAt: string;
                    actor: string | null;
                    foundBy?: string;
                    /**
                     * Format: date-time
                     * @description It happened between this and `time`
                     */
                    notBefore?: string;
                    actorName: string | null;
                    data?: Record<string, unknown>;
                }[];
            };
            userState: {
                status: "active" | "disabled" | "deleted" | "not-on-record";
                events: {
                    position: number;
                    source: string;
                    id: string;
                    type: string;
                    /** Format: date-time */
                    time: string;
                    /** Format: date-time */
                    recordedAt: string;
                    actor: string | null;
                    foundBy?: string;
                    /**
                     * Format: date-time
                     * @description It happened between this and `time`
                     */
                    notBefore?: string;
                    actorName: string | null;
                    data?: Record<string, unknown>;
                }[];
            };
            spaceState: {
                status: "live" | "deleted" | "not-on-record";
                type: string | null;
                events: {
                    position: number;
                    source: string;
                    id: string;
                    type: string;
                    /** Format: date-time */
                    time: string;
                    /** Format: date-time */
                    recordedAt: string;
                    actor: string | null;
                    foundBy?: string;
                    /**
                     * Format: date-time
                     * @description It happened between this and `time`
                     */
                    notBefore?: string;
                    actorName: string | null;
                    data?: Record<string, unknown>;
                }[];
            };
            lacking: ("active-user" | "live-space" | "resource-in-space" | "action-in-space-type" | "role" | "licence" | "tenant-permission")[];
            endedBy: {
                position: number;
                source: string;
                id: string;
                type: string;
                /** Format: date-time */
                time: string;
                /** Format: date-time */
                recordedAt: string;
                actor: string | null;
                foundBy?: string;
                /**
                 * Format: date-time
                 * @description It happened between this and `time`
                 */
                notBefore?: string;
                actorName: string | null;
                data?: Record<string, unknown>;
            } | null;
            /** @description Where `endedBy` is a grant that ran out: when */
            expiredAt: string | null;
            /** @description The last 20 events about them that would count by now, had they not been retracted */
            retracted: {
                event: number;
                retractedBy: number;
            }[];
            /** @description The last recorded time up to `at` at which they did this here. Null is not "never" */
            lastUsed: string | null;
            usageCoverage: {
                /** Format: date-time */
                from: string;
                /** Format: date-time */
                to: string;
            } | null;
            decisionBefore: ("allow" | "deny" | "unknown") | null;
            /** @description Changes found by a snapshot that may already have happened */
            foundLater: {
                position: number;
                source: string;
                id: string;
                type: string;
                /** Format: date-time */
                time: string;
                /** Format: date-time */
                recordedAt: string;
                actor: string | null;
                foundBy?: string;
                /**
                 * Format: date-time
                 * @description It happened between this and `time`
                 */
                notBefore?: string;
                actorName: string | null;
                data?: Record<string, unknown>;
            }[];
        };
        /** @description The actions that were not denied */
        WhatAnswer: {
            allow: string[];
            unknown: string[];
            actions: {
                action: string;
                label: string;
                note: string | null;
                decision: "allow" | "deny" | "unknown";
                missing?: ("licence" | "space-type" | "policy" | "tenant-permissions")[];
            }[];
            user: string;
            userName: string | null;
            userEmail: string | null;
            space: string;
            spaceName: string | null;
            /** Format: date-time */
            at: string;
            /** @description The last event of the log that this reflects */
            position: number;
            /**
             * @description Part of the time asked about precedes every event
             * @constant
             */
            beforeRecord?: true;
            recordStart?: string | null;
            /**
             * @description Part of it precedes the first snapshot
             * @constant
             */
            beforeBaseline?: true;
            /** Format: date-time */
            baseline?: string;
            /** @description Each reason that the ledger knows of to doubt this answer */
            caveats: {
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "overruled-snapshot" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike" | "restored-later" | "app-location" | "section-access" | "freed-seat" | "doubted-groups" | "stale-sync" | "quarantine" | "usage-coverage";
                message: string;
            }[];
        };
        /** @description All who were not denied */
        WhoAnswer: {
            items: {
                user: string;
                userName: string | null;
                userEmail: string | null;
                decision: "allow" | "deny" | "unknown";
                missing?: ("licence" | "space-type" | "policy" | "tenant-permissions")[];
                intervals?: {
                    /** Format: date-time */
                    from: string;
                    to: string | null;
                    decision: "allow" | "deny" | "unknown";
                    missing?: ("licence" | "space-type" | "policy" | "tenant-permissions")[];
                }[];
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            space: string;
            spaceName: string | null;
            action: string;
            label: string;
            note: string | null;
            /** Format: date-time */
            at?: string;
            /** Format: date-time */
            from?: string;
            to?: string | null;
            /** @description The shares in force in the space, on every page */
            shares: {
                resource: string;
                resourceName: string | null;
                user: string | null;
                group: string | null;
                name: string | null;
                roles: string[];
                /** Format: date-time */
                from: string;
                to: string | null;
            }[];
            resource?: string;
            resourceName?: string | null;
            /** @description False if no event names it: only membership counted */
            resourceOnRecord?: boolean;
            resourceOwner?: string | null;
            sectionAccess?: boolean;
            /** @description For an app: where it was in the time asked about. Null is its owner's personal space */
            locations?: {
                space: string | null;
                from: string | null;
                to: string | null;
            }[];
            /**
             * @description Part of the time asked about precedes every event
             * @constant
             */
            beforeRecord?: true;
            recordStart?: string | null;
            /**
             * @description Part of it precedes the first snapshot
             * @constant
             */
            beforeBaseline?: true;
            /** Format: date-time */
            baseline?: string;
            /** @description Each reason that the ledger knows of to doubt this answer */
            caveats: {
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "overruled-snapshot" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike" | "restored-later" | "app-location" | "section-access" | "freed-seat" | "doubted-groups" | "stale-sync" | "quarantine" | "usage-coverage";
                message: string;
            }[];
        };
        /** @description The spaces in which the user was not denied */
        WhereAnswer: {
            items: {
                space: string;
                spaceName: string | null;
                resource?: string;
                resourceName?: string | null;
                decision: "allow" | "deny" | "unknown";
                missing?: ("licence" | "space-type" | "policy" | "tenant-permissions")[];
                intervals?: {
                    /** Format: date-time */
                    from: string;
                    to: string | null;
                    decision: "allow" | "deny" | "unknown";
                    missing?: ("licence" | "space-type" | "policy" | "tenant-permissions")[];
                }[];
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            user: string;
            userName: string | null;
            userEmail: string | null;
            action: string;
            label: string;
            note: string | null;
            /** Format: date-time */
            at?: string;
            /** Format: date-time */
            from?: string;
            to?: string | null;
            /**
             * @description Part of the time asked about precedes every event
             * @constant
             */
            beforeRecord?: true;
            recordStart?: string | null;
            /**
             * @description Part of it precedes the first snapshot
             * @constant
             */
            beforeBaseline?: true;
            /** Format: date-time */
            baseline?: string;
            /** @description Each reason that the ledger knows of to doubt this answer */
            caveats: {
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "overruled-snapshot" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike" | "restored-later" | "app-location" | "section-access" | "freed-seat" | "doubted-groups" | "stale-sync" | "quarantine" | "usage-coverage";
                message: string;
            }[];
        };
        /** @description The longest unbroken intervals that are not deny, oldest first */
        WhenAnswer: {
            items: {
                /** Format: date-time */
                from: string;
                to: string | null;
                decision: "allow" | "deny" | "unknown";
                missing?: ("licence" | "space-type" | "policy" | "tenant-permissions")[];
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            user: string;
            userName: string | null;
            userEmail: string | null;
            space: string;
            spaceName: string | null;
            action: string;
            label: string;
            note: string | null;
            from: string | null;
            to: string | null;
            resource?: string;
            resourceName?: string | null;
            /** @description False if no event names it: only membership counted */
            resourceOnRecord?: boolean;
            resourceOwner?: string | null;
            sectionAccess?: boolean;
            /** @description For an app: where it was in the time asked about. Null is its owner's personal space */
            locations?: {
                space: string | null;
                from: string | null;
                to: string | null;
            }[];
            /**
             * @description Part of the time asked about precedes every event
             * @constant
             */
            beforeRecord?: true;
            recordStart?: string | null;
            /**
             * @description Part of it precedes the first snapshot
             * @constant
             */
            beforeBaseline?: true;
            /** Format: date-time */
            baseline?: string;
            /** @description Each reason that the ledger knows of to doubt this answer */
            caveats: {
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "overruled-snapshot" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike" | "restored-later" | "app-location" | "section-access" | "freed-seat" | "doubted-groups" | "stale-sync" | "quarantine" | "usage-coverage";
                message: string;
            }[];
        };
        /** @description The pairs whose decisions differ */
        DiffAnswer: {
            items: {
                user: string;
                userName: string | null;
                userEmail: string | null;
                space: string;
                spaceName: string | null;
                resource?: string;
                resourceName?: string | null;
                gained: string[];
                lost: string[];
                uncertain: string[];
                /** @description The roles in the space and the admin roles that counted */
                rolesBefore?: string[];
                rolesAfter?: string[];
                /** @description Whether any of those is an admin role or a privileged one */
                privileged?: boolean;
                /** @description One sentence for people. Its wording may change */
                summary?: string;
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            /** Format: date-time */
            from: string;
            /** Format: date-time */
            to: string;
            /**
             * @description Part of the time asked about precedes every event
             * @constant
             */
            beforeRecord?: true;
            recordStart?: string | null;
            /**
             * @description Part of it precedes the first snapshot
             * @constant
             */
            beforeBaseline?: true;
            /** Format: date-time */
            baseline?: string;
            /** @description Each reason that the ledger knows of to doubt this answer */
            caveats: {
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "overruled-snapshot" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike" | "restored-later" | "app-location" | "section-access" | "freed-seat" | "doubted-groups" | "stale-sync" | "quarantine" | "usage-coverage";
                message: string;
            }[];
        };
        /** @description Changes in feed order */
        ChangesAnswer: {
            items: {
                cursor: string;
                /** @description The change's number in its tenant's feed */
                sequence: number;
                /** @description The last event of the log that this reflects */
                position: number;
                user: string;
                userName: string | null;
                userEmail: string | null;
                space: string;
                spaceName: string | null;
                resource?: string;
                resourceName?: string | null;
                /** Format: date-time */
                from: string;
                to: string | null;
                gained: string[];
                lost: string[];
                uncertain: string[];
                /** @description The roles in the space and the admin roles that counted */
                rolesBefore: string[];
                rolesAfter: string[];
                /** @description Whether any of those is an admin role or a privileged one */
                privileged: boolean;
                /** @description One sentence for people. Its wording may change */
                summary: string;
                /** @description Whether it starts before an event already projected */
                correction: boolean;
                causes: {
                    position: number;
                    source: string;
                    id: string;
                    type: string;
                    /** Format: date-time */
                    time: string;
                    /** Format: date-time */
                    recordedAt: string;
                    actor: string | null;
                    foundBy?: string;
                    /**
                     * Format: date-time
                     * @description It happened between this and `time`
                     */
                    notBefore?: string;
                }[];
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            /** @description Where to resume once this page has been handled */
            cursor: string;
        };
        /** @description Intervals with an action that is not denied, by user, space and time */
        AccessAnswer: {
            items: {
                user: string;
                userName: string | null;
                userEmail: string | null;
                space: string;
                spaceName: string | null;
                /** Format: date-time */
                from: string;
                to: string | null;
                allow: string[];
                unknown: string[];
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            /** Format: date-time */
            at: string;
            /** @description The place in the feed that matches this listing */
            cursor: string;
        };
        /** @description Entries in log order */
        EventsAnswer: {
            items: {
                position: number;
                /** Format: date-time */
                recordedAt: string;
                sentBy: string | null;
                /** @description The position of its retraction */
                retractedBy: number | null;
                event: Record<string, unknown>;
                explained?: {
                    type: string;
                    /** Format: date-time */
                    time: string;
                    actor: string | null;
                    actorName: string | null;
                    about: string[];
                };
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            from: string | null;
            to: string | null;
        };
        /** @description The first act of each day for a user, an action and a place, oldest first */
        UsageAnswer: {
            items: {
                user: string;
                userName: string | null;
                userEmail: string | null;
                /** @description Null if the app's space is personal or unknown */
                space: string | null;
                spaceName: string | null;
                action: string;
                resource?: string;
                resourceName?: string | null;
                /** Format: date-time */
                time: string;
                /** @description The position of the event that reported it */
                event: number;
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            from: string | null;
            to: string | null;
            usageCoverage: {
                /** Format: date-time */
                from: string;
                /** Format: date-time */
                to: string;
            } | null;
            /** @description Each reason that the ledger knows of to doubt this answer */
            caveats: {
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "overruled-snapshot" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike" | "restored-later" | "app-location" | "section-access" | "freed-seat" | "doubted-groups" | "stale-sync" | "quarantine" | "usage-coverage";
                message: string;
            }[];
        };
        /** @description Imports, oldest first */
        ImportsAnswer: {
            items: {
                id: number;
                /** Format: date-time */
                time: string;
                sender: string | null;
                files: string[];
                list: string | null;
                asOf: string | null;
                accepted: number;
                duplicates: number;
                first: number | null;
                last: number | null;
                retracted: boolean;
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
        };
        /** @description Findings, by kind */
        FindingsAnswer: {
            items: {
                kind: "record-start" | "before-baseline" | "before-policy" | "stale-sync" | "used-while-denied" | "snapshot-warning" | "doubted-groups" | "doubted-list" | "import-conflict" | "drift" | "unknown-space-type" | "unknown-role" | "member-without-licence" | "unknown-licence" | "unmatched-licence" | "grant-to-deleted-user" | "lookalike" | "deep-nesting" | "contradiction" | "quarantine" | "webhook" | "unfinished-erasure";
                message: string;
                user?: string;
                space?: string;
                subject?: string;
                /** Format: date-time */
                time?: string;
                /** @description The events concerned */
                positions?: number[];
            }[];
            counts: {
                [key: string]: number;
            };
            usage: {
                checked: number;
                agree: number;
                /** @description Denied, but soon enough after access ended */
                cached: number;
                undecided: number;
                denied: number;
                coverage: {
                    /** Format: date-time */
                    from: string;
                    /** Format: date-time */
                    to: string;
                } | null;
            } | null;
            /** @description What is worth knowing, but is no fault in the data */
            notes: string[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            /** Format: date-time */
            at: string;
        };
        /** @description The tenant at an instant, and the health of its ledger now */
        SummaryAnswer: {
            /** Format: date-time */
            at: string;
            /** @description Who are allowed something in some space */
            people: number;
            /** @description Who are allowed nothing for certain, but may be */
            uncertain: number;
            spaces: number;
            licences: {
                [key: string]: number;
            };
            /** @description The last event of the log that this reflects */
            position: number;
            /**
             * @description Part of the time asked about precedes every event
             * @constant
             */
            beforeRecord?: true;
            recordStart: string | null;
            /**
             * @description Part of it precedes the first snapshot
             * @constant
             */
            beforeBaseline?: true;
            /** Format: date-time */
            baseline?: string;
            /** @description Each reason that the ledger knows of to doubt this answer */
            caveats: {
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "overruled-snapshot" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike" | "restored-later" | "app-location" | "section-access" | "freed-seat" | "doubted-groups" | "stale-sync" | "quarantine" | "usage-coverage";
                message: string;
            }[];
            policy: string;
            hasLicences: boolean;
            findings: {
                counts: {
                    [key: string]: number;
                };
                /** @description The last event of the log that this reflects */
                position: number;
            };
            health: {
                logEnd: number;
                lag: number;
                lastRecordedAt: string | null;
                quarantined: number;
            };
        };
        /** @description Evenly spaced instants, oldest first */
        TrendsAnswer: {
            items: {
                /** Format: date-time */
                at: string;
                /** @description Who are allowed something in some space */
                people: number;
                /** @description Who are allowed nothing for certain, but may be */
                uncertain: number;
                spaces: number;
                licences: {
                    [key: string]: number;
                };
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
        };
        /** @description Matches, in the order of first mention */
        SearchAnswer: {
            items: {
                kind: "user" | "group" | "space";
                id: string;
                name: string | null;
                email: string | null;
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
        };
        /** @description Each person with a role in the period, and their decisions at its last instant */
        MembersAnswer: {
            items: {
                user: string;
                userName: string | null;
                userEmail: string | null;
                holdings: {
                    user: string;
                    userName: string | null;
                    userEmail: string | null;
                    space: string | null;
                    spaceName: string | null;
                    resource: string | null;
                    resourceName: string | null;
                    role: string;
                    route: "direct" | "group" | "owner" | "admin" | "share";
                    group: string | null;
                    groupName: string | null;
                    /** @description The groups on the way to `group`, the user's own first */
                    via: string[];
                    /** Format: date-time */
                    since: string;
                    until: string | null;
                    grantedBy: string | null;
                    grantedByName: string | null;
                    addedBy: string | null;
                    event: number;
                    status: string[];
                    licence: string[];
                    spaceType: string[];
                    missing: string[];
                }[];
                statuses: {
                    value: string;
                    name: string | null;
                    /** Format: date-time */
                    from: string;
                    to: string | null;
                }[];
                decisions: {
                    [key: string]: "allow" | "deny" | "unknown";
                };
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            space: string;
            spaceName: string | null;
            spaceType: string | null;
            /** Format: date-time */
            at: string;
            /**
             * @description Part of the time asked about precedes every event
             * @constant
             */
            beforeRecord?: true;
            recordStart: string | null;
            /**
             * @description Part of it precedes the first snapshot
             * @constant
             */
            beforeBaseline?: true;
            /** Format: date-time */
            baseline?: string;
            /** @description Each reason that the ledger knows of to doubt this answer */
            caveats: {
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "overruled-snapshot" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike" | "restored-later" | "app-location" | "section-access" | "freed-seat" | "doubted-groups" | "stale-sync" | "quarantine" | "usage-coverage";
                message: string;
            }[];
        };
        /** @description A user's roles in the period. Groups, licences and statuses are on every page */
        HoldingsAnswer: {
            items: {
                user: string;
                userName: string | null;
                userEmail: string | null;
                space: string | null;
                spaceName: string | null;
                resource: string | null;
                resourceName: string | null;
                role: string;
                route: "direct" | "group" | "owner" | "admin" | "share";
                group: string | null;
                groupName: string | null;
                /** @description The groups on the way to `group`, the user's own first */
                via: string[];
                /** Format: date-time */
                since: string;
                until: string | null;
                grantedBy: string | null;
                grantedByName: string | null;
                addedBy: string | null;
                event: number;
                status: string[];
                licence: string[];
                spaceType: string[];
                missing: string[];
                lastUsed: string | null;
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            user: string;
            userName: string | null;
            userEmail: string | null;
            /** Format: date-time */
            at: string;
            /**
             * @description Part of the time asked about precedes every event
             * @constant
             */
            beforeRecord?: true;
            recordStart: string | null;
            /**
             * @description Part of it precedes the first snapshot
             * @constant
             */
            beforeBaseline?: true;
            /** Format: date-time */
            baseline?: string;
            /** @description Each reason that the ledger knows of to doubt this answer */
            caveats: {
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "overruled-snapshot" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike" | "restored-later" | "app-location" | "section-access" | "freed-seat" | "doubted-groups" | "stale-sync" | "quarantine" | "usage-coverage";
                message: string;
            }[];
            usageCoverage: {
                /** Format: date-time */
                from: string;
                /** Format: date-time */
                to: string;
            } | null;
            groups: {
                value: string;
                name: string | null;
                /** Format: date-time */
                from: string;
                to: string | null;
            }[];
            licences: {
                value: string;
                name: string | null;
                /** Format: date-time */
                from: string;
                to: string | null;
            }[];
            statuses: {
                value: string;
                name: string | null;
                /** Format: date-time */
                from: string;
                to: string | null;
            }[];
        };
        /** @description Each user or group that was ever directly in the group */
        GroupAnswer: {
            items: {
                kind: "user" | "group";
                id: string;
                name: string | null;
                spans: {
                    value: string;
                    name: string | null;
                    /** Format: date-time */
                    from: string;
                    to: string | null;
                }[];
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            group: string;
            groupName: string | null;
            parents: {
                value: string;
                name: string | null;
                /** Format: date-time */
                from: string;
                to: string | null;
            }[];
            /** @description The roles that were granted to the group itself */
            roles: {
                role: string;
                /** @description Null for a tenant role */
                space: string | null;
                spaceName: string | null;
                /** Format: date-time */
                from: string;
                to: string | null;
            }[];
            /** Format: date-time */
            at: string;
            /**
             * @description Part of the time asked about precedes every event
             * @constant
             */
            beforeRecord?: true;
            recordStart: string | null;
            /**
             * @description Part of it precedes the first snapshot
             * @constant
             */
            beforeBaseline?: true;
            /** Format: date-time */
            baseline?: string;
            /** @description Each reason that the ledger knows of to doubt this answer */
            caveats: {
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "overruled-snapshot" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike" | "restored-later" | "app-location" | "section-access" | "freed-seat" | "doubted-groups" | "stale-sync" | "quarantine" | "usage-coverage";
                message: string;
            }[];
        };
        /** @description The apps on record, as they were at the instant */
        AppsAnswer: {
            items: {
                resource: string;
                resourceName: string | null;
                exists: boolean;
                /** @description Null if it is personal or unknown */
                space: string | null;
                spaceName: string | null;
                owner: string | null;
                ownerName: string | null;
                sectionAccess: boolean | null;
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            /** Format: date-time */
            at: string;
        };
        /** @description Changes, the latest learned first */
        RecentAnswer: {
            items: {
                cursor: string;
                /** @description The change's number in its tenant's feed */
                sequence: number;
                /** @description The last event of the log that this reflects */
                position: number;
                user: string;
                userName: string | null;
                userEmail: string | null;
                space: string;
                spaceName: string | null;
                resource?: string;
                resourceName?: string | null;
                /** Format: date-time */
                from: string;
                to: string | null;
                gained: string[];
                lost: string[];
                uncertain: string[];
                /** @description The roles in the space and the admin roles that counted */
                rolesBefore: string[];
                rolesAfter: string[];
                /** @description Whether any of those is an admin role or a privileged one */
                privileged: boolean;
                /** @description One sentence for people. Its wording may change */
                summary: string;
                /** @description Whether it starts before an event already projected */
                correction: boolean;
                causes: {
                    position: number;
                    source: string;
                    id: string;
                    type: string;
                    /** Format: date-time */
                    time: string;
                    /** Format: date-time */
                    recordedAt: string;
                    actor: string | null;
                    foundBy?: string;
                    /**
                     * Format: date-time
                     * @description It happened between this and `time`
                     */
                    notBefore?: string;
                }[];
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
        };
        /** @description The one match */
        ResolveAnswer: {
            id: string;
            name: string | null;
            email: string | null;
            /** @description Where an id matched: those who have had it as a name or email */
            others: {
                id: string;
                name: string | null;
            }[];
            /** @description The last event of the log that this reflects */
            position: number;
        };
        /** @description Actions in the order of the policy */
        ActionsAnswer: {
            policy: string;
            items: {
                action: string;
                label: string;
                note: string | null;
                spaceTypes: string[];
                requiresAny: string[];
                expectsAny: string[];
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            /** Format: date-time */
            at: string;
        };
        /** @description The definition, in the form that `policy.adopted` takes */
        PolicyAnswer: {
            policy: Record<string, unknown>;
            editions: string[];
            adoptions: {
                policy: string;
                /** Format: date-time */
                from: string;
                position: number;
            }[];
            /** Format: date-time */
            at: string;
            /** @description The last event of the log that this reflects */
            position: number;
        };
        /** @description One row for each action, with one cell for each role */
        PolicyTableAnswer: {
            policy: string;
            spaceType: string;
            table: string;
            roles: string[];
            rows: {
                action: string;
                label: string;
                cells: ("allow" | "deny" | "unknown" | "with")[];
                combinations: string[];
                implied: string[];
            }[];
            /** @description The last event of the log that this reflects */
            position: number;
        };
        /** @description The cells that differ */
        PolicyCompareAnswer: {
            policy: string;
            other: string;
            cells: {
                spaceType: string;
                table: string;
                action: string;
                label: string;
                role: string;
                before: "allow" | "deny" | "unknown";
                after: "allow" | "deny" | "unknown";
            }[];
            /** @description The last event of the log that this reflects */
            position: number;
        };
        Checks: {
            user: string;
            space: string;
            action: string;
            resource?: string;
            at?: string;
        }[];
        /** @description One answer for each check, in their order */
        ChecksAnswer: {
            items: {
                decision: "allow" | "deny" | "unknown";
                missing?: ("licence" | "space-type" | "policy" | "tenant-permissions")[];
                user: string;
                userName: string | null;
                userEmail: string | null;
                space: string;
                spaceName: string | null;
                resource?: string;
                resourceName?: string | null;
                /** @description False if no event names it: only membership counted */
                resourceOnRecord?: boolean;
                resourceOwner?: string | null;
                sectionAccess?: boolean;
                /** @description For an app: where it was in the time asked about. Null is its owner's personal space */
                locations?: {
                    space: string | null;
                    from: string | null;
                    to: string | null;
                }[];
                action: string;
                label: string;
                note: string | null;
                /** Format: date-time */
                at: string;
                /** @description The last event of the log that this reflects */
                position: number;
                /**
                 * @description Part of the time asked about precedes every event
                 * @constant
                 */
                beforeRecord?: true;
                recordStart?: string | null;
                /**
                 * @description Part of it precedes the first snapshot
                 * @constant
                 */
                beforeBaseline?: true;
                /** Format: date-time */
                baseline?: string;
                /** @description Each reason that the ledger knows of to doubt this answer */
                caveats: {
                    kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "overruled-snapshot" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike" | "restored-later" | "app-location" | "section-access" | "freed-seat" | "doubted-groups" | "stale-sync" | "quarantine" | "usage-coverage";
                    message: string;
                }[];
            }[];
            /** @description The last event of the log that this reflects */
            position: number;
        };
        Event: {
            /** @enum {string} */
            specversion: "1.0";
            id: string;
            source: string;
            type: string;
            /** Format: date-time */
            time: string;
            userid?: string | null;
            tenantid?: string | null;
            foundby?: string;
            /** Format: date-time */
            notbefore?: string;
            data: Record<string, unknown>;
        };
        Receipt: {
            accepted: number;
            duplicates: number;
            position: number;
            /** @description The id by which it can be retracted */
            import?: number;
            /** @description What a spreadsheet's names were taken to be. Up to 100 of each kind are listed */
            ids?: {
                counts: {
                    user: {
                        exact: number;
                        matched: number;
                        new: number;
                    };
                    group: {
                        exact: number;
                        matched: number;
                        new: number;
                    };
                    space: {
                        exact: number;
                        matched: number;
                        new: number;
                    };
                };
                matched: {
                    kind: string;
                    text: string;
                    id: string;
                    by: string;
                }[];
                new: {
                    kind: string;
                    id: string;
                }[];
            };
            list?: {
                name: string;
                asOf: string;
                rows: number;
                added: number;
                removed: number;
                heldBack: number;
            };
            /** @description For a policy: from when it is in force */
            from?: string;
            /** @description Qlik's events that say nothing of access */
            ignored?: number;
            /** @description Events that were stored without the text of an erased person */
            redacted?: number;
            quarantined?: number;
            setAside?: {
                index?: number;
                line?: number;
                field: string;
                message: string;
            }[];
            warnings?: string[];
            dryRun?: {
                types: {
                    [key: string]: unknown;
                };
                samples: {
                    [key: string]: unknown;
                }[];
                /** @description How a spreadsheet's columns were read, with its first rows */
                tables?: {
                    file?: string;
                    sheet?: string;
                    line: number;
                    columns: {
                        header: string;
                        key: string;
                        field: string | null;
                    }[];
                    rows: {
                        line: number;
                        cells: string[];
                    }[];
                }[];
            };
            /** @description With `showChanges`: the first 1,000 gains and losses */
            changes?: {
                items: {
                    user: string;
                    userName: string | null;
                    userEmail: string | null;
                    space: string;
                    spaceName: string | null;
                    resource?: string;
                    resourceName?: string | null;
                    /** Format: date-time */
                    from: string;
                    to: string | null;
                    gained: string[];
                    lost: string[];
                    uncertain: string[];
                }[];
                /** @description Whether there are more changes than `limit` */
                hasMore: boolean;
            };
            /** @description Present if the import creates the tenant */
            newTenant?: {
                similar: string[];
            };
        };
        Mappings: {
            items: {
                name: string;
                options: {
                    [key: string]: unknown;
                };
            }[];
        };
        SavedLists: {
            name: string;
            content: {
                [key: string]: unknown;
            } | {
                [key: string]: unknown;
            }[];
        }[];
        SnapshotOutcome: {
            asOf: string;
            isBaseline: boolean;
            differences: number;
            /** @description The first 100 */
            changes: {
                type: string;
                data: {
                    [key: string]: unknown;
                };
            }[];
            /** @description Removals that wait for `confirmRemovals` */
            heldBack: number;
            quarantined: number;
            warnings: string[];
            position: number;
            import?: number;
        };
        Rebuilt: {
            position: number;
            corrections: number;
            feedRestarted: boolean;
        };
        Tenants: {
            items: {
                tenant: string;
                position: number;
            }[];
        };
        QuarantineItem: {
            id: number;
            tenant: string | null;
            /** @enum {string} */
            status: "waiting" | "stored" | "dismissed";
            receivedAt: string;
            origin: {
                [key: string]: unknown;
            };
            reason: {
                /**
                 * @description Stable, for programs
                 * @enum {string}
                 */
                code: "invalid-events" | "invalid-request" | "invalid-cursor" | "unreadable-input" | "unknown-action" | "unknown-policy" | "unauthenticated" | "forbidden" | "unknown-group" | "unknown-import" | "unknown-item" | "unknown-review" | "unknown-route" | "unknown-space" | "unknown-tenant" | "unknown-user" | "ambiguous-name" | "event-conflict" | "review-closed" | "feed-gone" | "too-large" | "too-many-failures" | "internal" | "tampered" | "pack-outdated" | "invalid-settings" | "qlik-unavailable" | "issuer-unavailable" | "not-ready" | "erasure-unfinished" | "too-many-streams" | "store-busy" | "store-too-new" | "store-unavailable" | "views-behind" | "views-diverged" | "projection-failed";
                detail: string;
                errors?: {
                    index?: number;
                    line?: number;
                    field: string;
                    message: string;
                }[];
            };
            payload: string;
            /** @enum {string} */
            encoding: "utf-8" | "base64";
        };
        QuarantinePage: {
            items: {
                id: number;
                tenant: string | null;
                /** @enum {string} */
                status: "waiting" | "stored" | "dismissed";
                receivedAt: string;
                origin: {
                    [key: string]: unknown;
                };
                reason: {
                    /**
                     * @description Stable, for programs
                     * @enum {string}
                     */
                    code: "invalid-events" | "invalid-request" | "invalid-cursor" | "unreadable-input" | "unknown-action" | "unknown-policy" | "unauthenticated" | "forbidden" | "unknown-group" | "unknown-import" | "unknown-item" | "unknown-review" | "unknown-route" | "unknown-space" | "unknown-tenant" | "unknown-user" | "ambiguous-name" | "event-conflict" | "review-closed" | "feed-gone" | "too-large" | "too-many-failures" | "internal" | "tampered" | "pack-outdated" | "invalid-settings" | "qlik-unavailable" | "issuer-unavailable" | "not-ready" | "erasure-unfinished" | "too-many-streams" | "store-busy" | "store-too-new" | "store-unavailable" | "views-behind" | "views-diverged" | "projection-failed";
                    detail: string;
                    errors?: {
                        index?: number;
                        line?: number;
                        field: string;
                        message: string;
                    }[];
                };
                payload: string;
                /** @enum {string} */
                encoding: "utf-8" | "base64";
            }[];
            next: string | null;
        };
        /** @description Who would gain and lose what, by user, space and time */
        Simulation: {
            items: {
                user: string;
                userName: string | null;
                userEmail: string | null;
                space: string;
                spaceName: string | null;
                resource?: string;
                resourceName?: string | null;
                /** Format: date-time */
                from: string;
                to: string | null;
                gained: string[];
                lost: string[];
                uncertain: string[];
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            /** @description Each reason that the ledger knows of to doubt this answer */
            caveats: {
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "overruled-snapshot" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike" | "restored-later" | "app-location" | "section-access" | "freed-seat" | "doubted-groups" | "stale-sync" | "quarantine" | "usage-coverage";
                message: string;
            }[];
        };
        /** @description What was taken back, and who gains and loses what by that */
        Retracted: {
            import: number | null;
            dryRun: boolean;
            /** @description How many events no longer count */
            retracted: number;
            types: {
                [key: string]: number;
            };
            items: {
                user: string;
                userName: string | null;
                userEmail: string | null;
                space: string;
                spaceName: string | null;
                resource?: string;
                resourceName?: string | null;
                /** Format: date-time */
                from: string;
                to: string | null;
                gained: string[];
                lost: string[];
                uncertain: string[];
            }[];
            /** @description Whether there are more changes than `limit` */
            hasMore: boolean;
            notes: string[];
            /** @description Removals that a later list now needs confirmed */
            heldBack: number;
            /** @description The end of the log before */
            earlier: number;
            /** @description The last event of the log that this reflects */
            position: number;
        };
        Erase: {
            user: string;
            reason: string;
            dryRun?: boolean;
            /** @enum {string} */
            id?: "keep" | "replace";
            also?: string[];
        };
        /** @description What an erasure removed, or would remove. The ledger keeps no copy of this answer */
        Erased: {
            dryRun: boolean;
            /** @description The id by which to ask about them from now on */
            user: string;
            /** @description False for an id that only ever was the actor of events */
            isUser: boolean;
            /** @description What stands for their text. A dry run shows zeros */
            pseudonym: string;
            /** @description The position of the entry that records it. Null for a dry run */
            erasure: number | null;
            /** @description The ids, names, emails and subjects that go */
            texts: string[];
            /** @description How many entries of the log change */
            redacted: number;
            /** @description The redacted entries by type */
            types: {
                [key: string]: number;
            };
            /** @description For each table beside the log, how many rows change */
            records: {
                [key: string]: number;
            };
            /** @description Longer texts that change, since they mention the person */
            within: {
                text: string;
                field: string;
                /** @description The first entry or quarantined message that has it */
                where: string;
                count: number;
            }[];
            /** @description Texts that stay, since they name someone or something else */
            remaining: {
                text: string;
                field: string;
                /** @description The first entry or quarantined message that has it */
                where: string;
                count: number;
            }[];
            notes: string[];
            position: number;
        };
        KeyWish: {
            name: string;
            scopes: ("ingest" | "read" | "review" | "admin")[];
            /** @description Null for all */
            tenants: string[] | null;
            expiresAt?: string | null;
            user?: string | null;
        };
        Key: {
            id: string;
            name: string;
            scopes: ("ingest" | "read" | "review" | "admin")[];
            /** @description Null for all */
            tenants: string[] | null;
            user: string | null;
            /** @enum {string} */
            status: "active" | "expired" | "revoked";
            createdAt: string;
            createdBy: string;
            expiresAt: string | null;
            revokedAt: string | null;
            /** @description Only when it has just been made */
            key?: string;
        };
        Keys: {
            items: {
                id: string;
                name: string;
                scopes: ("ingest" | "read" | "review" | "admin")[];
                /** @description Null for all */
                tenants: string[] | null;
                user: string | null;
                /** @enum {string} */
                status: "active" | "expired" | "revoked";
                createdAt: string;
                createdBy: string;
                expiresAt: string | null;
                revokedAt: string | null;
                /** @description Only when it has just been made */
                key?: string;
            }[];
        };
        SignIn: {
            oidc: {
                clientId: string;
                scope: string;
                audience: string;
                metadata: {
                    issuer: string;
                } & {
                    [key: string]: string;
                };
            } | null;
        };
        Caller: {
            id: string;
            scopes: ("ingest" | "read" | "review" | "admin")[];
            user: {
                id: string;
                name: string | null;
                /** @enum {string} */
                matchedBy: "subject" | "user" | "email";
            } | null;
        };
        NewWebhook: {
            url: string;
            name?: string;
            format?: "cloudevents" | "slack" | "teams";
            user?: string;
            space?: string;
            action?: string;
            direction?: "gained" | "lost";
            /** @description True for only privileged roles, false for only others */
            privileged?: boolean;
            /** @description True for only corrections of the past, false for none */
            correction?: boolean;
            /** @description Also send end dates and scheduled changes as they take effect */
            whenDue?: boolean;
        };
        Webhook: {
            id: string;
            /** @description The rest of the address is not shown, since it may be a secret */
            origin: string;
            name?: string;
            format?: "cloudevents" | "slack" | "teams";
            user?: string;
            space?: string;
            action?: string;
            direction?: "gained" | "lost";
            /** @description True for only privileged roles, false for only others */
            privileged?: boolean;
            /** @description True for only corrections of the past, false for none */
            correction?: boolean;
            /** @description Also send end dates and scheduled changes as they take effect */
            whenDue?: boolean;
            /** Format: date-time */
            createdAt: string;
            createdBy: string;
            status: "ok" | "failing";
            /** @description Changes of the feed that are yet to be sent or passed over */
            backlog: number;
            deliveredAt: string | null;
            failures: number;
            failingSince: string | null;
            lastError: string | null;
        };
        CreatedWebhook: {
            id: string;
            /** @description The rest of the address is not shown, since it may be a secret */
            origin: string;
            name?: string;
            format?: "cloudevents" | "slack" | "teams";
            user?: string;
            space?: string;
            action?: string;
            direction?: "gained" | "lost";
            /** @description True for only privileged roles, false for only others */
            privileged?: boolean;
            /** @description True for only corrections of the past, false for none */
            correction?: boolean;
            /** @description Also send end dates and scheduled changes as they take effect */
            whenDue?: boolean;
            /** Format: date-time */
            createdAt: string;
            createdBy: string;
            status: "ok" | "failing";
            /** @description Changes of the feed that are yet to be sent or passed over */
            backlog: number;
            deliveredAt: string | null;
            failures: number;
            failingSince: string | null;
            lastError: string | null;
            /** @description Signs each message. It is shown only in this answer */
            secret: string;
        };
        Webhooks: {
            items: {
                id: string;
                /** @description The rest of the address is not shown, since it may be a secret */
                origin: string;
                name?: string;
                format?: "cloudevents" | "slack" | "teams";
                user?: string;
                space?: string;
                action?: string;
                direction?: "gained" | "lost";
                /** @description True for only privileged roles, false for only others */
                privileged?: boolean;
                /** @description True for only corrections of the past, false for none */
                correction?: boolean;
                /** @description Also send end dates and scheduled changes as they take effect */
                whenDue?: boolean;
                /** Format: date-time */
                createdAt: string;
                createdBy: string;
                status: "ok" | "failing";
                /** @description Changes of the feed that are yet to be sent or passed over */
                backlog: number;
                deliveredAt: string | null;
                failures: number;
                failingSince: string | null;
                lastError: string | null;
            }[];
            /** @description The hosts that webhooks may be sent to */
            hosts: string[];
        };
        WebhookTest: {
            delivered: boolean;
            error: string | null;
        };
        /** @description Each item has the fields that `columns` names */
        Report: {
            position: number;
            policies: string[];
            notes: string[];
            columns: string[];
            items: {
                [key: string]: unknown;
            }[];
        } & {
            [key: string]: unknown;
        };
        Runs: {
            items: {
                run: number;
                time: string;
                by: string;
                report: string;
                position: number;
                parameters: string;
            }[];
            next: string | null;
        };
        DutyRules: {
            name: string;
            first: string[];
            second: string[];
            anywhere?: boolean;
        }[];
        Checkpoint: {
            size: number;
            root: string;
            note: string;
            publicKey: string;
        };
        InclusionProof: {
            position: number;
            entry: string;
            leafHash: string;
            size: number;
            root: string;
            proof: string[];
        };
        ConsistencyProof: {
            earlierSize: number;
            earlierRoot: string;
            size: number;
            root: string;
            proof: string[];
        };
        Pack: {
            format: string;
            tenant: string;
            question: {
                name: string;
                parameters: {
                    [key: string]: unknown;
                };
            };
            answer: {
                [key: string]: unknown;
            };
            beginning: {
                start: number;
                baseline: number;
            };
            entries: {
                entry: string;
                proof: string[];
            }[];
            checkpoint: string;
        };
        AuthzenRequest: {
            subject?: {
                type?: string;
                id?: string;
                properties?: {
                    [key: string]: unknown;
                };
            };
            action?: {
                name: string;
            };
            resource?: {
                type?: string;
                id?: string;
                properties?: {
                    [key: string]: unknown;
                };
            };
            context?: {
                at?: string;
                tz?: string;
                knownAt?: string;
                atPosition?: number;
                minPosition?: number;
            };
            evaluations?: {
                [key: string]: unknown;
            }[];
            options?: {
                evaluations_semantic: string;
            };
            page?: {
                token?: string;
                limit?: number;
            };
        };
        AuthzenAnswer: {
            decision?: boolean;
            context?: {
                [key: string]: unknown;
            };
            evaluations?: {
                decision: boolean;
                context: {
                    [key: string]: unknown;
                };
            }[];
            results?: {
                [key: string]: unknown;
            }[];
            page?: {
                next_token: string;
                count: number;
            };
        };
        AuthzenConfiguration: {
            policy_decision_point: string;
        } & {
            [key: string]: string;
        };
        NewReview: {
            name: string;
            /** @description A time, or a date, which includes that whole day */
            due: string;
            spaces?: string[];
            at?: string;
            tz?: string;
            reviewer?: string;
            deputy?: string;
        };
        ReviewDecisions: {
            item: string;
            decision: "keep" | "revoke";
            reason?: string | null;
        }[];
        ReviewReassignment: {
            items: string[];
            reviewer: string;
            reason?: string;
        };
        ReviewReceipt: {
            recorded: number;
            /** @description The last event of the log that this reflects */
            position: number;
        };
        /** @description A review, its sources and its progress */
        Review: {
            id: string;
            name: string;
            status: "open" | "closed";
            /** Format: date-time */
            due: string;
            /** @description Whether it was not closed by its due time */
            overdue: boolean;
            /** Format: date-time */
            at: string;
            populationPosition: number;
            spaces: string[] | null;
            /** Format: date-time */
            startedAt: string;
            startedBy: string | null;
            closedAt: string | null;
            closedBy: string | null;
            /** @description Of the items that the caller may see */
            totals: {
                items: number;
                kept: number;
                revoked: number;
                undecided: number;
            };
            /** @description False if the caller sees only their own items */
            seesAll: boolean;
            policy: string;
            /** @description The state of the sources at the start */
            sources: string[];
            caveats: {
                kind: string;
                message: string;
            }[];
            reviewers: {
                reviewer: string | null;
                reviewerName: string | null;
                items: number;
                kept: number;
                revoked: number;
                undecided: number;
                signedOffAt: string | null;
            }[];
            /** @description The last event of the log that this reflects */
            position: number;
        };
        Reviews: {
            items: {
                id: string;
                name: string;
                status: "open" | "closed";
                /** Format: date-time */
                due: string;
                /** @description Whether it was not closed by its due time */
                overdue: boolean;
                /** Format: date-time */
                at: string;
                populationPosition: number;
                spaces: string[] | null;
                /** Format: date-time */
                startedAt: string;
                startedBy: string | null;
                closedAt: string | null;
                closedBy: string | null;
                /** @description Of the items that the caller may see */
                totals: {
                    items: number;
                    kept: number;
                    revoked: number;
                    undecided: number;
                };
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
        };
        ReviewItems: {
            items: {
                id: string;
                /** @description Null for a grant to everyone */
                user: string | null;
                userName: string | null;
                userEmail: string | null;
                /** @description Null for admin roles */
                space: string | null;
                spaceName: string | null;
                resource: string | null;
                resourceName: string | null;
                routes: {
                    kind: "direct" | "group" | "owner" | "admin" | "share";
                    role: string;
                    roleLabel: string;
                    groups: {
                        group: string;
                        groupName: string | null;
                    }[];
                    /** Format: date-time */
                    since: string;
                    until: string | null;
                    event: number;
                    text: string;
                }[];
                /** Format: date-time */
                since: string;
                disabled: boolean;
                privileged: boolean;
                licence: string | null;
                missing: string[];
                /** @description A key of the page's `permissions` */
                permissions: string;
                lastUsed: string | null;
                change: ("new" | "changed" | "same") | null;
                lastRoles: string[];
                lastDecision: ("keep" | "revoke") | null;
                reviewer: string | null;
                reviewerName: string | null;
                reassignedBy: string | null;
                decision: ("keep" | "revoke") | null;
                reason: string | null;
                decidedAt: string | null;
                /** @description The user, or else the key */
                decidedBy: string | null;
                decidedByName: string | null;
                decidedInPlace: boolean;
                removal: ("pending" | "verified" | "returned") | null;
                removalSince: string | null;
                /** @description What is left to remove in the source system */
                steps: string[];
            }[];
            permissions: {
                [key: string]: {
                    summary: string;
                    actions: string[];
                };
            };
            /** @description Which period the record of use covers */
            useNote: string;
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            /** Format: date-time */
            at: string;
        };
        ReviewRemovals: {
            items: {
                id: string;
                /** @description Null for a grant to everyone */
                user: string | null;
                userName: string | null;
                userEmail: string | null;
                /** @description Null for admin roles */
                space: string | null;
                spaceName: string | null;
                resource: string | null;
                resourceName: string | null;
                routes: {
                    kind: "direct" | "group" | "owner" | "admin" | "share";
                    role: string;
                    roleLabel: string;
                    groups: {
                        group: string;
                        groupName: string | null;
                    }[];
                    /** Format: date-time */
                    since: string;
                    until: string | null;
                    event: number;
                    text: string;
                }[];
                /** Format: date-time */
                since: string;
                disabled: boolean;
                privileged: boolean;
                licence: string | null;
                missing: string[];
                /** @description A key of the page's `permissions` */
                permissions: string;
                lastUsed: string | null;
                change: ("new" | "changed" | "same") | null;
                lastRoles: string[];
                lastDecision: ("keep" | "revoke") | null;
                reviewer: string | null;
                reviewerName: string | null;
                reassignedBy: string | null;
                decision: ("keep" | "revoke") | null;
                reason: string | null;
                decidedAt: string | null;
                /** @description The user, or else the key */
                decidedBy: string | null;
                decidedByName: string | null;
                decidedInPlace: boolean;
                removal: ("pending" | "verified" | "returned") | null;
                removalSince: string | null;
                /** @description What is left to remove in the source system */
                steps: string[];
            }[];
            permissions: {
                [key: string]: {
                    summary: string;
                    actions: string[];
                };
            };
            /** @description Which period the record of use covers */
            useNote: string;
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            /** Format: date-time */
            at: string;
            counts: {
                pending: number;
                verified: number;
                returned: number;
            };
        };
        ReviewLateChanges: {
            items: {
                change: "added" | "removed" | "changed";
                item: string | null;
                /** @description Null for a grant to everyone */
                user: string | null;
                userName: string | null;
                userEmail: string | null;
                /** @description Null for admin roles */
                space: string | null;
                spaceName: string | null;
                resource: string | null;
                resourceName: string | null;
                routes: {
                    kind: "direct" | "group" | "owner" | "admin" | "share";
                    role: string;
                    roleLabel: string;
                    groups: {
                        group: string;
                        groupName: string | null;
                    }[];
                    /** Format: date-time */
                    since: string;
                    until: string | null;
                    event: number;
                    text: string;
                }[];
                /** Format: date-time */
                since: string;
                disabled: boolean;
                privileged: boolean;
                licence: string | null;
                missing: string[];
            }[];
            count: number;
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
        };
        Health: {
            status: string;
        };
        Problem: {
            type: string;
            title: string;
            status: number;
            /**
             * @description Stable, for programs
             * @enum {string}
             */
            code: "invalid-events" | "invalid-request" | "invalid-cursor" | "unreadable-input" | "unknown-action" | "unknown-policy" | "unauthenticated" | "forbidden" | "unknown-group" | "unknown-import" | "unknown-item" | "unknown-review" | "unknown-route" | "unknown-space" | "unknown-tenant" | "unknown-user" | "ambiguous-name" | "event-conflict" | "review-closed" | "feed-gone" | "too-large" | "too-many-failures" | "internal" | "tampered" | "pack-outdated" | "invalid-settings" | "qlik-unavailable" | "issuer-unavailable" | "not-ready" | "erasure-unfinished" | "too-many-streams" | "store-busy" | "store-too-new" | "store-unavailable" | "views-behind" | "views-diverged" | "projection-failed";
            detail: string;
            errors?: {
                index?: number;
                line?: number;
                field: string;
                message: string;
            }[];
            suggestions?: string[];
            /** @description Parameters that would settle a refused spreadsheet */
            remedies?: {
                parameter: string;
                value: string;
            }[];
            /** @description How a spreadsheet's columns were read, with its first rows */
            tables?: {
                file?: string;
                sheet?: string;
                line: number;
                columns: {
                    header: string;
                    key: string;
                    field: string | null;
                }[];
                rows: {
                    line: number;
                    cells: string[];
                }[];
            }[];
            /** @description If an erasure ended the feed: the same place in the new one */
            resumeAfter?: string;
            candidates?: {
                id: string;
                name: string | null;
                email?: string | null;
            }[];
        };
        Questions: {
            /** @description List the events in the log, as they were received */
            events: {
                parameters: {
                    /** @description The id of the user */
                    user?: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description Show only events of this type */
                    type?: string;
                    /** @description Show only events that this user or system made */
                    actor?: string;
                    /** @description List the events from the end of the log */
                    newestFirst?: boolean;
                    /** @description Also say in words what each item is about */
                    explain?: boolean;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["EventsAnswer"];
            };
            /** @description List past imports, each with the id that is needed to retract it */
            imports: {
                parameters: {
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["ImportsAnswer"];
            };
            /** @description Show a policy's definition, and when each policy was adopted */
            policy: {
                parameters: {
                    /** @description The name of a built-in edition or an adopted policy. The default is the policy in force */
                    policy?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                };
                answer: components["schemas"]["PolicyAnswer"];
            };
            /** @description Could this user do this in this space? */
            check: {
                parameters: {
                    /** @description The id of the user */
                    user: string;
                    /** @description The action, such as app.open */
                    action: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description Ask about one resource, such as an app, by id or name. Its shares then count too, and an app needs no space */
                    resource?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                };
                answer: components["schemas"]["CheckAnswer"];
            };
            /** @description Why was this user allowed or denied this action in this space? */
            why: {
                parameters: {
                    /** @description The id of the user */
                    user: string;
                    /** @description The action, such as app.open */
                    action: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description Ask about one resource, such as an app, by id or name. Its shares then count too, and an app needs no space */
                    resource?: string;
                    /** @description Use labels in the sentences, in place of the names of roles, actions and events */
                    plain?: boolean;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                };
                answer: components["schemas"]["WhyAnswer"];
            };
            /** @description What could this user do in this space? */
            what: {
                parameters: {
                    /** @description The id of the user */
                    user: string;
                    /** @description The id of the space */
                    space: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                };
                answer: components["schemas"]["WhatAnswer"];
            };
            /** @description Who could do this in this space? */
            who: {
                parameters: {
                    /** @description The action, such as app.open */
                    action: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description Ask about one resource, such as an app, by id or name. Its shares then count too, and an app needs no space */
                    resource?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["WhoAnswer"];
            };
            /** @description In which spaces could this user do this? */
            where: {
                parameters: {
                    /** @description The id of the user */
                    user: string;
                    /** @description The action, such as app.open */
                    action: string;
                    /** @description Also list what shares give, as items that name a `resource` */
                    shares?: boolean;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["WhereAnswer"];
            };
            /** @description When could this user do this in this space? */
            when: {
                parameters: {
                    /** @description The id of the user */
                    user: string;
                    /** @description The action, such as app.open */
                    action: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description Ask about one resource, such as an app, by id or name. Its shares then count too, and an app needs no space */
                    resource?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["WhenAnswer"];
            };
            /** @description Who gained or lost which permissions between two instants? */
            diff: {
                parameters: {
                    /** @description The id of the user */
                    user?: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description The action, such as app.open */
                    action?: string;
                    /** @description Also list what shares give, as items that name a `resource` */
                    shares?: boolean;
                    /** @description Also say in words what each item is about */
                    explain?: boolean;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["DiffAnswer"];
            };
            /** @description List the changes to effective permissions, in the order in which the ledger learned of them */
            changes: {
                parameters: {
                    /** @description The id of the user */
                    user?: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description The action, such as app.open */
                    action?: string;
                    /** @description Also list what shares give, as items that name a `resource` */
                    shares?: boolean;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["ChangesAnswer"];
            };
            /** @description List all access at an instant or later, with a cursor for following the changes to it */
            access: {
                parameters: {
                    /** @description The id of the user */
                    user?: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description The action, such as app.open */
                    action?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["AccessAnswer"];
            };
            /** @description What did people actually do, and when? */
            usage: {
                parameters: {
                    /** @description The id of the user */
                    user?: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description The action, such as app.open */
                    action?: string;
                    /** @description Ask about one resource, such as an app, by id or name. Its shares then count too, and an app needs no space */
                    resource?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["UsageAnswer"];
            };
            /** @description List gaps and conflicts in the data that make answers less reliable */
            findings: {
                parameters: {
                    /** @description Show only findings of this kind */
                    finding?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["FindingsAnswer"];
            };
            /** @description Count a tenant's people with access, licences, spaces and findings, and show its health */
            summary: {
                parameters: {
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                };
                answer: components["schemas"]["SummaryAnswer"];
            };
            /** @description Count the people with access, the licences and the spaces over time */
            trends: {
                parameters: {
                    /** @description The number of points in time to return, from 2 to 1000. The default is 60 */
                    points?: number;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["TrendsAnswer"];
            };
            /** @description Search for users, groups and spaces by part of a name, email or id */
            search: {
                parameters: {
                    /** @description The id, name or email to look for, past or present. A search also matches part of one */
                    text?: string;
                    /** @description The kind of thing to look for: `user`, `space` or `group` */
                    kind?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["SearchAnswer"];
            };
            /** @description List a space's members over time, with their roles and how they got them */
            members: {
                parameters: {
                    /** @description The id of the space */
                    space: string;
                    /** @description The actions to check for each person, separated by commas */
                    actions?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["MembersAnswer"];
            };
            /** @description List the apps, or find them by id or by part of a name */
            apps: {
                parameters: {
                    /** @description The id, name or email to look for, past or present. A search also matches part of one */
                    text?: string;
                    /** @description Ask about one resource, such as an app, by id or name. Its shares then count too, and an app needs no space */
                    resource?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["AppsAnswer"];
            };
            /** @description Show a group's members, parents and roles over time */
            group: {
                parameters: {
                    /** @description The id of the group */
                    group: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["GroupAnswer"];
            };
            /** @description Show a user's roles, groups and licences over time */
            holdings: {
                parameters: {
                    /** @description The id of the user */
                    user: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["HoldingsAnswer"];
            };
            /** @description List the most recent changes that had taken effect by an instant */
            recent: {
                parameters: {
                    /** @description The id of the user */
                    user?: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["RecentAnswer"];
            };
            /** @description Find the one user, space or group that has this id, name or email */
            resolve: {
                parameters: {
                    /** @description The kind of thing to look for: `user`, `space` or `group` */
                    kind: string;
                    /** @description The id, name or email to look for, past or present. A search also matches part of one */
                    text: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                };
                answer: components["schemas"]["ResolveAnswer"];
            };
            /** @description List a policy's actions and their labels */
            actions: {
                parameters: {
                    /** @description The name of a built-in edition or an adopted policy. The default is the policy in force */
                    policy?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
                answer: components["schemas"]["ActionsAnswer"];
            };
            /** @description Show what each role permits in one type of space, under one licence */
            "policy/table": {
                parameters: {
                    /** @description The type of space, such as managed. In an import, it applies to rows that give no type */
                    spaceType: string;
                    /** @description The rule table to show: the name of a table or a licence, or `admin` for admin roles */
                    table?: string;
                    /** @description The name of a built-in edition or an adopted policy. The default is the policy in force */
                    policy?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                };
                answer: components["schemas"]["PolicyTableAnswer"];
            };
            /** @description Show where two policies give a role different permissions */
            "policy/compare": {
                parameters: {
                    /** @description The policy to compare with */
                    other: string;
                    /** @description The name of a built-in edition or an adopted policy. The default is the policy in force */
                    policy?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                };
                answer: components["schemas"]["PolicyCompareAnswer"];
            };
        };
        Packs: {
            /** @description Make an evidence pack for this question: Could this user do this in this space? */
            check: {
                parameters: {
                    /** @description The id of the user */
                    user: string;
                    /** @description The action, such as app.open */
                    action: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description Ask about one resource, such as an app, by id or name. Its shares then count too, and an app needs no space */
                    resource?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                };
            };
            /** @description Make an evidence pack for this question: Why was this user allowed or denied this action in this space? */
            why: {
                parameters: {
                    /** @description The id of the user */
                    user: string;
                    /** @description The action, such as app.open */
                    action: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description Ask about one resource, such as an app, by id or name. Its shares then count too, and an app needs no space */
                    resource?: string;
                    /** @description Use labels in the sentences, in place of the names of roles, actions and events */
                    plain?: boolean;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                };
            };
            /** @description Make an evidence pack for this question: What could this user do in this space? */
            what: {
                parameters: {
                    /** @description The id of the user */
                    user: string;
                    /** @description The id of the space */
                    space: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                };
            };
            /** @description Make an evidence pack for this question: Who could do this in this space? */
            who: {
                parameters: {
                    /** @description The action, such as app.open */
                    action: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description Ask about one resource, such as an app, by id or name. Its shares then count too, and an app needs no space */
                    resource?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                };
            };
            /** @description Make an evidence pack for this question: In which spaces could this user do this? */
            where: {
                parameters: {
                    /** @description The id of the user */
                    user: string;
                    /** @description The action, such as app.open */
                    action: string;
                    /** @description Also list what shares give, as items that name a `resource` */
                    shares?: boolean;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                };
            };
            /** @description Make an evidence pack for this question: When could this user do this in this space? */
            when: {
                parameters: {
                    /** @description The id of the user */
                    user: string;
                    /** @description The action, such as app.open */
                    action: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description Ask about one resource, such as an app, by id or name. Its shares then count too, and an app needs no space */
                    resource?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                };
            };
        };
        Reports: {
            /** @description Access review */
            "access-review": {
                parameters: {
                    /** @description The id of the space */
                    space?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The format of the report: json, csv, xlsx, html. The default is json */
                    format?: string;
                };
            };
            /** @description Joiners, movers and leavers */
            "joiners-movers-leavers": {
                parameters: {
                    /** @description The id of the space */
                    space?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The format of the report: json, csv, xlsx, html. The default is json */
                    format?: string;
                };
            };
            /** @description Privileged access */
            "privileged-access": {
                parameters: {
                    /** @description The space roles that count as privileged, separated by commas. By default the policy decides */
                    roles?: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The format of the report: json, csv, xlsx, html. The default is json */
                    format?: string;
                };
            };
            /** @description Separation of duties */
            "separation-of-duties": {
                parameters: {
                    /** @description The first set of actions, separated by commas */
                    first?: string;
                    /** @description The second set of actions, which nobody should hold together with the first */
                    second?: string;
                    /** @description Report a conflict even when the two sets of actions are held in different spaces */
                    anywhere?: boolean;
                    /** @description The id of the space */
                    space?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The format of the report: json, csv, xlsx, html. The default is json */
                    format?: string;
                };
            };
            /** @description Licence mismatch */
            "licence-mismatch": {
                parameters: {
                    /** @description The id of the space */
                    space?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The format of the report: json, csv, xlsx, html. The default is json */
                    format?: string;
                };
            };
            /** @description Unused access */
            "unused-access": {
                parameters: {
                    /** @description For how many days a role or a seat must have gone unused. The default is 90 */
                    days?: number;
                    /** @description The id of the space */
                    space?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The format of the report: json, csv, xlsx, html. The default is json */
                    format?: string;
                };
            };
            /** @description Late corrections */
            "late-corrections": {
                parameters: {
                    /** @description The earlier report to compare with, given as its log position or the time when it was made */
                    earlier: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The format of the report: json, csv, xlsx, html. The default is json */
                    format?: string;
                };
            };
        };
        Operations: {
            /** @description Import a file: events in JSON or NDJSON, a spreadsheet in CSV, TSV, xlsx or ods, or an exported log */
            importFile: {
                parameters: {
                    /** @description Show what would happen without storing anything */
                    dryRun?: boolean;
                    /** @description In a dry run, also show who would gain and lose access */
                    showChanges?: boolean;
                    /** @description Store the valid rows, and put the invalid ones in the quarantine */
                    skipInvalid?: boolean;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description The order of day, month and year in ambiguous dates: `dmy`, `mdy` or `ymd` */
                    dateOrder?: string;
                    /** @description The code page of a file that is not Unicode, such as windows-1252. By default it is detected */
                    encoding?: string;
                    /** @description The sheet to read, if the workbook has more than one */
                    sheet?: string;
                    /** @description The type of space, such as managed. In an import, it applies to rows that give no type */
                    spaceType?: string;
                    /** @description The time at which the list was taken. Spreadsheet rows without a start date count from then */
                    asOf?: string;
                    /** @description Treat the files as the complete list of this name. Earlier rows that they leave out are ended */
                    list?: string;
                    /** @description Apply the removals even if a list or snapshot drops an unusually large part of the access */
                    confirmRemovals?: boolean;
                    /** @description Let the file's events count again even if they were retracted singly */
                    restoreRetracted?: boolean;
                    /** @description Treat a spreadsheet's users, groups and spaces as exact ids, without matching names or emails */
                    exactIds?: boolean;
                    /** @description Read a column as a field, as HEADER=FIELD. A header may also be a number, as in #3=user */
                    map?: string[];
                    /** @description Read a value as another, as FIELD:TEXT=VALUE. The value `skip` leaves such rows out */
                    mapValue?: string[];
                    /** @description Give a value to every row that has none, as FIELD=VALUE */
                    set?: string[];
                    /** @description The header of a column that is not to be read */
                    ignoreColumn?: string[];
                    /** @description A field in which an empty cell means the same as the cell above */
                    fillDown?: string[];
                    /** @description A field whose cells hold several values: `user`, `group` or `space` */
                    split?: string[];
                    /** @description A field whose cells hold one value, even if it has a comma or a semicolon */
                    keepWhole?: string[];
                    /** @description What the headers of a matrix's columns are: `space`, `user`, `group` or `role` */
                    matrix?: string;
                    /** @description Whether to `read` or `skip` a workbook's hidden rows. By default they are read */
                    hiddenRows?: string;
                    /** @description Whether to `read` or `skip` rows that are struck out. By default they are refused */
                    struckRows?: string;
                    /** @description Read the files with the mapping that was saved under this name */
                    mapping?: string;
                    /** @description Save the way in which the files were read under this name, if the import succeeds */
                    saveMapping?: string;
                    /** @description The file name to show in the list of imports */
                    file?: string;
                };
            };
            /** @description Retract an import or a range of events, and show who gains or loses access as a result */
            retract: {
                parameters: {
                    /** @description The reason for the retraction, which is stored in the log */
                    reason: string;
                    /** @description The id of the import to retract, or `last` for the latest one */
                    import?: string;
                    /** @description The log positions of the events to retract, such as 17 or 17-20 */
                    positions?: string;
                    /** @description Show what would happen without storing anything */
                    dryRun?: boolean;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                };
            };
            /** @description Put your own policy into force, from a JSON or YAML file */
            adoptPolicy: {
                parameters: {
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Show what would happen without storing anything */
                    dryRun?: boolean;
                    /** @description The file name to show in the list of imports */
                    file?: string;
                };
            };
            /** @description Answer many checks at once, all at the same log position */
            checkMany: {
                parameters: {
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                };
            };
            /** @description Follow the change feed. It starts from now unless `after` is given */
            followChanges: {
                parameters: {
                    /** @description The id of the user */
                    user?: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description The action, such as app.open */
                    action?: string;
                    /** @description Also list what shares give, as items that name a `resource` */
                    shares?: boolean;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
            };
            /** @description List who ran each report or made each evidence pack, oldest first */
            listRuns: {
                parameters: {
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
            };
            /** @description Show who would gain or lose access if these events were stored, without storing them */
            simulate: {
                parameters: {
                    /** @description The id of the user */
                    user?: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description Also list what shares give, as items that name a `resource` */
                    shares?: boolean;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
            };
            /** @description Separation of duties */
            separation_of_duties_by_rules: {
                parameters: {
                    /** @description The first set of actions, separated by commas */
                    first?: string;
                    /** @description The second set of actions, which nobody should hold together with the first */
                    second?: string;
                    /** @description Report a conflict even when the two sets of actions are held in different spaces */
                    anywhere?: boolean;
                    /** @description The id of the space */
                    space?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description The start of the period, which is included */
                    from?: string;
                    /** @description The end of the period. A date includes that whole day, while a time is excluded */
                    to?: string;
                    /** @description Ask about this whole day, instead of giving a start and an end */
                    on?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The format of the report: json, csv, xlsx, html. The default is json */
                    format?: string;
                };
            };
            /** @description Leavers */
            leavers: {
                parameters: {
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description The order of day, month and year in ambiguous dates: `dmy`, `mdy` or `ymd` */
                    dateOrder?: string;
                    /** @description The code page of a file that is not Unicode, such as windows-1252. By default it is detected */
                    encoding?: string;
                    /** @description The sheet to read, if the workbook has more than one */
                    sheet?: string;
                    /** @description Read a column as a field, as HEADER=FIELD. A header may also be a number, as in #3=user */
                    map?: string[];
                    /** @description The id of the space */
                    space?: string;
                    /** @description The instant to ask about, as a date or a time with its zone. The default is now */
                    at?: string;
                    /** @description Answer using only this many events from the start of the log */
                    atPosition?: number;
                    /** @description Answer using only the events that the ledger had recorded by this time */
                    knownAt?: string;
                    /** @description Wait until the log has been processed up to this position before answering */
                    minPosition?: number;
                    /** @description The format of the report: json, csv, xlsx, html. The default is json */
                    format?: string;
                };
            };
            /** @description List the access reviews, newest first */
            listReviews: {
                parameters: {
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
            };
            /** @description Show a review: its sources, its totals, and how far each reviewer has come */
            getReview: {
                parameters: {
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                };
            };
            /** @description List a review's items. A reviewer gets only their own */
            listReviewItems: {
                parameters: {
                    /** @description Show only the items that this user is to review */
                    reviewer?: string;
                    /** @description The id of the user */
                    user?: string;
                    /** @description The id of the space */
                    space?: string;
                    /** @description Show only items with this decision: `keep`, `revoke` or `undecided` */
                    decision?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
            };
            /** @description List the revoked items, with what is left to remove for each */
            listRemovals: {
                parameters: {
                    /** @description Show only removals with this status: `pending`, `verified` or `returned` */
                    removal?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
            };
            /** @description List how late events and retractions have altered what was reviewed */
            listLateChanges: {
                parameters: {
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
            };
            /** @description Write a workbook in which a reviewer can decide */
            getWorkbook: {
                parameters: {
                    /** @description Show only the items that this user is to review */
                    reviewer?: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                };
            };
            /** @description Write the package for an auditor: a printable summary, a workbook and proofs */
            getPackage: {
                parameters: {
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                };
            };
            /** @description The proof that an entry is in the tree */
            proveInclusion: {
                parameters: {
                    /** @description The log position of the entry to prove */
                    position: number;
                    /** @description The number of log entries that the proof covers. The default is all of them */
                    size?: number;
                };
            };
            /** @description The proof that the tree extends an earlier one */
            proveConsistency: {
                parameters: {
                    /** @description The number of log entries in the earlier checkpoint */
                    earlierSize: number;
                    /** @description The number of log entries that the proof covers. The default is all of them */
                    size?: number;
                };
            };
            /** @description Reconcile the ledger with lists that were saved from Qlik's REST API or from qlik-cli */
            importSnapshot: {
                parameters: {
                    /** @description The time at which the list was taken. Spreadsheet rows without a start date count from then */
                    asOf: string;
                    /** @description The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC */
                    tz?: string;
                    /** @description Show what would happen without storing anything */
                    dryRun?: boolean;
                    /** @description Apply the removals even if a list or snapshot drops an unusually large part of the access */
                    confirmRemovals?: boolean;
                };
            };
            /** @description List the messages that could not be stored */
            listQuarantine: {
                parameters: {
                    /** @description The name of the tenant */
                    tenant?: string;
                    /** @description Show only messages with this status: `waiting` (the default), `stored` or `dismissed` */
                    status?: string;
                    /** @description The number of items in a page, from 1 to 10000. The default is 1000 */
                    limit?: number;
                    /** @description Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now` */
                    after?: string;
                };
            };
            /** @description Try a message again, or store the body in its place. `tenant` is for one that names none */
            retry: {
                parameters: {
                    /** @description The name of the tenant */
                    tenant?: string;
                };
            };
        };
    };
    responses: never;
    parameters: never;
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export type operations = Record<string, never>;
