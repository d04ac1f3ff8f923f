// The streams of the EventStoreDB stand-in, as JSON.
import { UUID } from '@eventstore/db-client/generated/shared_pb';
import { AppendReq } from '@eventstore/db-client/generated/streams_pb';

const textOf = (bytes) => Buffer.from(bytes).toString();

export function dumpStreams({ streams }) {
  const toJson = (message) => ({
    id: message.getId().getString(),
    metadata: Object.fromEntries(message.getMetadataMap().entries()),
    customMetadata: textOf(message.getCustomMetadata_asU8()),
    data: textOf(message.getData_asU8()),
  });
  const all = [...streams].map(([name, messages]) => [name, messages.map(toJson)]);
  return JSON.stringify(Object.fromEntries(all), null, 1);
}

export function loadStreams({ streams }, json) {
  const toMessage = ({ id, metadata, customMetadata, data }) => {
    const message = new AppendReq.ProposedMessage()
      .setId(new UUID().setString(id))
      .setCustomMetadata(Buffer.from(customMetadata))
      .setData(Buffer.from(data));
    for (const [key, value] of Object.entries(metadata)) message.getMetadataMap().set(key, value);
    return message;
  };
  for (const [name, messages] of Object.entries(JSON.parse(json)))
    streams.set(name, messages.map(toMessage));
}
