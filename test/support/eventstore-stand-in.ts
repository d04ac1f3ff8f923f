// A loopback stand-in for EventStoreDB's Streams service, on the client's own gRPC definitions.
// It follows the documented rules for revisions, idempotency and size. It is not the real server.
import { ServerFeaturesService } from '@eventstore/db-client/generated/serverfeatures_grpc_pb';
import {
  SupportedMethod,
  SupportedMethods,
} from '@eventstore/db-client/generated/serverfeatures_pb';
import { Empty } from '@eventstore/db-client/generated/shared_pb';
import { StreamsService } from '@eventstore/db-client/generated/streams_grpc_pb';
import { AppendResp, ReadResp } from '@eventstore/db-client/generated/streams_pb';
import { Metadata, Server, ServerCredentials, status } from '@grpc/grpc-js';
import { validate as isUuid } from 'uuid';
import { atTheEnd } from './scratch';
import { startProxy } from './tcp-proxy';

const nameOf = (identifier) => Buffer.from(identifier.getStreamName_asU8()).toString();

class StandIn {
  streams = new Map();
  maxAppendBytes = 2 ** 20;
  batchAppendCalls = 0;
  /** What happens to the next appends: 'drop-before', 'drop-after' (the write) or 'silence'. */
  appendFaults = [];
  silentReads = 0;
  /** If set, this node is a follower of the node at that port. It has none of the leader's events. */
  leaderPort;
  hardDeleted = new Set();

  constructor(public dropConnections) {}

  append(call, reply) {
    const requests = [];
    call.on('data', (request) => requests.push(request)).on('error', () => undefined);
    call.on('end', () => {
      if (call.cancelled) return;
      const fault = this.appendFaults.shift();
      if (fault === 'drop-before') return this.dropConnections();
      const [header, ...rest] = requests;
      const refusal = this.refusal(call, header.getOptions().getStreamIdentifier());
      if (refusal) return reply(refusal);
      const outcome = this.write(
        header.getOptions(),
        rest.map((each) => each.getProposedMessage()),
      );
      if (fault === 'drop-after') this.dropConnections();
      else if (fault !== 'silence') reply(...outcome);
    });
  }

  /** The error with which a real server turns a call away, if it does. */
  refusal(call, identifier) {
    const name = nameOf(identifier);
    const fail = (code, fields) => {
      const metadata = new Metadata();
      for (const [key, value] of Object.entries(fields)) metadata.set(key, String(value));
      return { code, details: fields.exception, metadata };
    };
    if (this.leaderPort && call.metadata.get('requires-leader')[0] === 'true') {
      const leader = {
        'leader-endpoint-host': '127.0.0.1',
        'leader-endpoint-port': this.leaderPort,
      };
      return fail(status.NOT_FOUND, { exception: 'not-leader', ...leader });
    }
    if (!this.hardDeleted.has(name.replace(/^\$\$/, ''))) return undefined;
    return fail(status.FAILED_PRECONDITION, { exception: 'stream-deleted', 'stream-name': name });
  }

  write(options, messages) {
    const sizeOf = (each) =>
      each.getData_asU8().length +
      each.getCustomMetadata_asU8().length +
      2 * each.getMetadataMap().get('type').length;
    if (messages.reduce((sum, each) => sum + sizeOf(each), 0) > this.maxAppendBytes) {
      const metadata = new Metadata();
      metadata.set('exception', 'maximum-append-size-exceeded');
      metadata.set('maximum-append-size', String(this.maxAppendBytes));
      return [{ code: status.INVALID_ARGUMENT, details: 'Maximum append size exceeded', metadata }];
    }
    if (!messages.every((each) => isUuid(each.getId().getString())))
      return [{ code: status.UNKNOWN, details: 'An id is not a UUID' }];
    if (!options.hasRevision() && !options.hasNoStream())
      return [{ code: status.UNIMPLEMENTED, details: 'Only exact revisions' }];

    const name = nameOf(options.getStreamIdentifier());
    const stream = this.streams.get(name) ?? [];
    const expected = options.hasRevision() ? Number(options.getRevision()) + 1 : 0;
    // A repeat is known by its ids alone, and all of them must match.
    const isRepeat = messages.every(
      (each, n) => stream[expected + n]?.getId().getString() === each.getId().getString(),
    );
    if (expected === stream.length) this.streams.set(name, stream.concat(messages));
    else if (!isRepeat) {
      const wrong = new AppendResp.WrongExpectedVersion();
      if (stream.length > 0) wrong.setCurrentRevision(String(stream.length - 1));
      else wrong.setCurrentNoStream(new Empty());
      return [null, new AppendResp().setWrongExpectedVersion(wrong)];
    }
    const success = new AppendResp.Success().setCurrentRevision(
      String(expected + messages.length - 1),
    );
    return [null, new AppendResp().setSuccess(success)];
  }

  read(call) {
    call.on('error', () => undefined);
    if (this.silentReads > 0) return void this.silentReads--;
    const options = call.request.getOptions();
    const from = options.getStream();
    const count = Number(options.getCount());
    const identifier = from.getStreamIdentifier();
    const refusal = this.refusal(call, identifier);
    if (refusal) return void call.emit('error', refusal);
    const stream = this.streams.get(nameOf(identifier));
    if (!stream) {
      call.write(
        new ReadResp().setStreamNotFound(
          new ReadResp.StreamNotFound().setStreamIdentifier(identifier),
        ),
      );
      return call.end();
    }
    const step = options.getReadDirection() === 0 ? 1 : -1;
    let revision = from.hasEnd() ? stream.length - 1 : Number(from.getRevision());
    for (
      let sent = 0;
      sent < count && revision >= 0 && revision < stream.length;
      revision += step
    ) {
      // A hole is an event that was scavenged.
      if (!stream[revision]) continue;
      call.write(new ReadResp().setEvent(recorded(identifier, revision, stream[revision])));
      sent++;
    }
    call.end();
  }
}

function recorded(identifier, revision, message) {
  const event = new ReadResp.ReadEvent.RecordedEvent()
    .setId(message.getId())
    .setStreamIdentifier(identifier)
    .setStreamRevision(String(revision))
    .setData(message.getData_asU8())
    .setCustomMetadata(message.getCustomMetadata_asU8());
  message.getMetadataMap().forEach((value, key) => event.getMetadataMap().set(key, value));
  event.getMetadataMap().set('created', '0');
  return new ReadResp.ReadEvent().setEvent(event).setNoPosition(new Empty());
}

export async function startStandIn() {
  const server = new Server();
  const standIn = new StandIn(() => proxy.dropConnections());
  server.addService(StreamsService, {
    append: (call, reply) => standIn.append(call, reply),
    read: (call) => standIn.read(call),
    // Offered as by a real server, so that a test can show that the ledger keeps clear of it.
    batchAppend: () => standIn.batchAppendCalls++,
  });
  const batchAppend = new SupportedMethod()
    .setServiceName('event_store.client.streams.streams')
    .setMethodName('batchappend');
  server.addService(ServerFeaturesService, {
    getSupportedMethods: (_, reply) =>
      reply(null, new SupportedMethods().setMethodsList([batchAppend])),
  });
  const port = await new Promise((resolve, reject) =>
    server.bindAsync('127.0.0.1:0', ServerCredentials.createInsecure(), (error, bound) =>
      error ? reject(error) : resolve(bound),
    ),
  );
  atTheEnd(() => server.forceShutdown());
  const proxy = await startProxy(port);
  return Object.assign(standIn, { proxy, url: `esdb://127.0.0.1:${proxy.port}?tls=false` });
}
