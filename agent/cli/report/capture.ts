// Writes the frames of a log to a pcap file as they pass.
import type { Observation } from '../../domain/observation';
import { pcapHeader, pcapRecord } from '../../exports/pcap';
import { warn } from '../output';
import { OutputFile } from './output-file';

export async function* captured(
  batches: AsyncIterable<Observation[]>,
  path: string,
): AsyncGenerator<Observation[]> {
  const file = new OutputFile(path);
  let start = [pcapHeader()];
  let leftOut = 0;
  for await (const batch of batches) {
    const records = batch.filter((one) => one.kind === 'uplink').map(pcapRecord);
    leftOut += records.filter((record) => record.length === 0).length;
    file.write(Buffer.concat([...start, ...records]));
    start = [];
    yield batch;
  }
  file.close();
  if (leftOut > 0)
    warn(`${leftOut} frames are not in ${path}, since the log lacks their bytes; a gateway's log has them.`);
}
