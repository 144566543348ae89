/** gzip, tar and ZIP. Members are read into memory, and their names never become paths. */
import { pipeline, Readable } from 'node:stream';
import { createGunzip, crc32 } from 'node:zlib';
import { extract } from 'tar-stream';
import yauzl from 'yauzl';
import { checkLength, collect, STREAM_BYTES, type Pieces } from './pieces.js';
import { refusing } from './reading.js';

export type Members = Map<string, Pieces>;

const MAX_MEMBERS = 10_000;

/** The errors of the pipe surface where its end is read. */
function piped<T extends NodeJS.WritableStream>(pieces: Pieces, into: T): T {
  pipeline(Readable.from(pieces), into, () => undefined);
  return into;
}

export function gunzip(pieces: Pieces, name: string): Promise<Pieces> {
  return collect(piped(pieces, createGunzip({ chunkSize: STREAM_BYTES })), name);
}

function checkCount(count: number, name: string): void {
  if (count > MAX_MEMBERS)
    throw refusing('archive', name)(
      'too-many',
      `it has more than ${MAX_MEMBERS} members. Unpack the one that you need.`,
    );
}

export async function untar(pieces: Pieces, name: string): Promise<Members> {
  const members: Members = new Map();
  for await (const entry of piped(
    pieces,
    extract() as unknown as NodeJS.WritableStream,
  ) as unknown as ReturnType<typeof extract>) {
    const contents = await collect(entry, name);
    if (entry.header.type === 'file') members.set(entry.header.name, contents);
    checkCount(members.size, name);
  }
  return members;
}

export async function unzip(bytes: Buffer, name: string): Promise<Members> {
  const zip = await yauzl.fromBufferPromise(bytes, { lazyEntries: true });
  checkCount(zip.entryCount, name);
  const entries = [];
  for await (const entry of zip.eachEntry()) entries.push(entry);
  checkLength(
    entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0),
    name,
  );
  const members: Members = new Map();
  for (const entry of entries.filter(({ fileName }) => !fileName.endsWith('/'))) {
    const contents = await collect(await zip.openReadStreamPromise(entry), name);
    if (contents.reduce((sum, piece) => crc32(piece, sum), 0) !== entry.crc32)
      throw new Error(`${entry.fileName} does not match its checksum`);
    members.set(entry.fileName, contents);
  }
  return members;
}
