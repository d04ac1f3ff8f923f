import {
  type ClientOptions,
  Connection,
  type RequestOptions,
  segment,
  type Upload,
} from './connection';
import { TenantClient } from './tenant-client';
import type { OperationParameters, Schemas } from './types';

/** A client of one whocould server. */
export class WhocouldClient {
  readonly keys: KeysClient;
  readonly quarantine: QuarantineClient;
  private readonly connection: Connection;

  constructor(options: ClientOptions) {
    this.connection = new Connection(options);
    this.keys = new KeysClient(this.connection);
    this.quarantine = new QuarantineClient(this.connection);
  }

  tenant(name: string): TenantClient {
    return new TenantClient(this.connection, name);
  }

  /** How a browser can sign in. It needs no key. */
  signInOptions(options?: RequestOptions): Promise<Schemas['SignIn']> {
    return this.connection.get('v1/sign-in', {}, options);
  }

  /** The tenants of this key, each with the end of its log. */
  tenants(options?: RequestOptions): Promise<Schemas['Tenants']> {
    return this.connection.get('v1/tenants', {}, options);
  }
}

export class KeysClient {
  constructor(private readonly connection: Connection) {}

  /** The new key is shown only in this answer. */
  create(
    key: Schemas['KeyWish'],
    options?: RequestOptions,
  ): Promise<Schemas['Key'] & { key: string }> {
    return this.connection.post('v1/keys', {}, JSON.stringify(key), options);
  }

  list(options?: RequestOptions): Promise<Schemas['Keys']> {
    return this.connection.get('v1/keys', {}, options);
  }

  async revoke(id: string, options?: RequestOptions): Promise<Schemas['Key']> {
    return this.connection.post(`v1/keys/${segment(id)}/revoke`, {}, undefined, options);
  }
}

export class QuarantineClient {
  constructor(private readonly connection: Connection) {}

  list(
    parameters?: OperationParameters<'listQuarantine'>,
    options?: RequestOptions,
  ): Promise<Schemas['QuarantinePage']> {
    return this.connection.get('v1/quarantine', parameters, options);
  }

  /** Tries a message again, or stores `replacement` in its place. */
  retry(
    id: number,
    { replacement, ...parameters }: OperationParameters<'retry'> & { replacement?: Upload } = {},
    options?: RequestOptions,
  ): Promise<Schemas['QuarantineItem']> {
    const path = `v1/quarantine/${segment(id)}/retry`;
    return this.connection.post(path, parameters, replacement, options);
  }

  dismiss(id: number, options?: RequestOptions): Promise<Schemas['QuarantineItem']> {
    return this.connection.post(`v1/quarantine/${segment(id)}/dismiss`, {}, undefined, options);
  }
}
