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
            /** @description False if no share names it: only membership counted */
            resourceOnRecord?: boolean;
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
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike";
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
            /** @description False if no share names it: only membership counted */
            resourceOnRecord?: boolean;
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
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike";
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
            lacking: ("active-user" | "live-space" | "action-in-space-type" | "role" | "licence" | "tenant-permission")[];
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
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike";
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
            /** @description False if no share names it: only membership counted */
            resourceOnRecord?: boolean;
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
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike";
                message: string;
            }[];
        };
        /** @description The spaces in which the user was not denied */
        WhereAnswer: {
            items: {
                space: string;
                spaceName: string | null;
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
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike";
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
            /** @description False if no share names it: only membership counted */
            resourceOnRecord?: boolean;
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
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike";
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
                gained: string[];
                lost: string[];
                uncertain: string[];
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
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike";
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
                /** Format: date-time */
                from: string;
                to: string | null;
                gained: string[];
                lost: string[];
                uncertain: string[];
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
            }[];
            next: string | null;
            /** @description The last event of the log that this reflects */
            position: number;
            from: string | null;
            to: string | null;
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
                kind: "record-start" | "before-baseline" | "before-policy" | "snapshot-warning" | "doubted-list" | "import-conflict" | "drift" | "unknown-space-type" | "unknown-role" | "member-without-licence" | "unknown-licence" | "unmatched-licence" | "grant-to-deleted-user" | "lookalike" | "deep-nesting" | "contradiction" | "quarantine";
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
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike";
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
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike";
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
                kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike";
                message: string;
            }[];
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
                /** Format: date-time */
                from: string;
                to: string | null;
                gained: string[];
                lost: string[];
                uncertain: string[];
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
                /** @description False if no share names it: only membership counted */
                resourceOnRecord?: boolean;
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
                    kind: "before-record" | "before-baseline" | "before-policy" | "not-yet-on-record" | "between-lists" | "doubted-list" | "import-conflict" | "held-after-deletion" | "share" | "unknown-resource" | "lookalike";
                    message: string;
                }[];
            }[];
            /** @description The last event of the log that this reflects */
            position: number;
        };
        Tenants: {
            items: {
                tenant: string;
                position: number;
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
        Problem: {
            type: string;
            title: string;
            status: number;
            /** @description Stable, for programs */
            code: string;
            detail: string;
            errors?: {
                index?: number;
                line?: number;
                field: string;
                message: string;
            }[];
            suggestions?: string[];
            candidates?: {
                id: string;
                name: string | null;
                email?: string | null;
            }[];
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
