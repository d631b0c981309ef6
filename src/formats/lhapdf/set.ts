import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { sha256 } from '../../core/cache.js';
import { InputError, withFile } from '../../core/errors.js';
import { decodeText, MEGABYTE, readBytes, unpack } from '../text/decode.js';
import { parseMember, type Subgrid } from './grid.js';
import { LhapdfInfo } from './info.js';
import { memberFileName } from './info-text.js';

const MAX_MEMBER_BYTES = 128 * MEGABYTE;
const MAX_ARCHIVE_BYTES = 1024 * MEGABYTE;

export interface LhapdfMember {
  /** The set's entries under the member's own. */
  readonly info: LhapdfInfo;
  readonly subgrids: readonly Subgrid[];
  /** The member's file, for messages. */
  readonly source: string;
  /** Of the info file and the member together. */
  readonly sha256: string;
}

export interface LhapdfSet {
  readonly name: string;
  /** The folder or archive, resolved. */
  readonly path: string;
  readonly info: LhapdfInfo;
  readonly memberCount: number;
  member(index: number): LhapdfMember;
  /** A member's file as it is. TMDlib's sets are laid out alike, with other contents. */
  memberFile(index: number): { readonly bytes: Buffer; readonly source: string };
}

/** File names, each with a way to read it. */
type Contents = ReadonlyMap<string, () => Buffer>;

function folderContents(path: string): Contents {
  const names = withFile(path, 'read', () => readdirSync(path));
  return new Map(names.map((name) => [name, () => readBytes(join(path, name), MAX_MEMBER_BYTES)]));
}

/** Unpacked in memory only: nothing from an archive is written to disk. */
async function archiveContents(path: string): Promise<Contents> {
  const { Parser } = await import('tar');
  const bytes = readBytes(path, MAX_ARCHIVE_BYTES);
  const contents = new Map<string, () => Buffer>();
  await new Promise<void>((done, fail) => {
    const parser = new Parser({ strict: true });
    parser.on('entry', (entry: import('tar').ReadEntry) => {
      const pieces: Buffer[] = [];
      entry.on('data', (piece) => pieces.push(piece));
      if (entry.type === 'File')
        contents.set(basename(entry.path), () => unpack(Buffer.concat(pieces), path, MAX_MEMBER_BYTES));
    });
    parser.on('error', (error: Error) => {
      fail(
        new InputError(`${path}: expected an LHAPDF set as a folder or a whole .tar.gz archive (${error.message}).`),
      );
    });
    parser.on('end', done);
    parser.end(bytes);
  });
  return contents;
}

/** Opens a set's folder, its `.info` file or its archive. */
export async function openLhapdfSet(location: string): Promise<LhapdfSet> {
  const path = resolve(location.endsWith('.info') ? dirname(location) : location);
  const isFolder = withFile(path, 'read', () => statSync(path).isDirectory());
  const contents = isFolder ? folderContents(path) : await archiveContents(path);
  // Archives made on macOS hold a "._" twin of each file.
  const infos = [...contents.keys()].filter((file) => /^[^.].*\.info(\.gz)?$/.test(file));
  const infoName = infos.length === 1 ? infos[0] : infos.find((file) => file === `${basename(path)}.info`);
  if (infoName === undefined) throw new InputError(`${path}: not an LHAPDF set: expected one NAME.info file in it.`);
  const name = infoName.replace(/\.info(\.gz)?$/, '');
  const infoBytes = (contents.get(infoName) as () => Buffer)();
  const info = LhapdfInfo.parse(decodeText(infoBytes, join(path, infoName)), join(path, infoName));
  const memberCount =
    info.number('NumMembers') ?? [...contents.keys()].filter((file) => /_\d{4}\.dat/.test(file)).length;

  const memberFile: LhapdfSet['memberFile'] = (index) => {
    if (index >= memberCount)
      throw new InputError(`${name} has no member ${index}: its members are 0 to ${memberCount - 1}.`);
    const file = memberFileName(name, index);
    const source = join(path, file);
    const bytes = (contents.get(file) ?? contents.get(`${file}.gz`))?.();
    if (bytes === undefined)
      throw new InputError(`${source}: member ${index} of the ${memberCount} of ${name} is missing.`);
    return { bytes, source };
  };
  const member = (index: number): LhapdfMember => {
    if (info.text('TMDScheme') !== undefined)
      throw new InputError(`${path}: a TMD set, not a collinear one. "partonic pdf" reads it with --kt.`);
    const { bytes, source } = memberFile(index);
    const { header, subgrids } = parseMember(bytes, source);
    const merged = info.overriddenBy(LhapdfInfo.parse(header, source));
    const format = merged.text('Format') ?? 'lhagrid1';
    if (format.toLowerCase() !== 'lhagrid1')
      throw merged.fault('Format', `only lhagrid1 is read, not ${format}.`, source);
    // A file that is cut off just after a separator looks whole, but stops short of the stated range.
    const [top, stated] = [subgrids.at(-1)?.q.at(-1) ?? 0, merged.number('QMax') ?? 0];
    if (top < stated / 2)
      throw new InputError(`${source}: the file is truncated: its grid ends at Q = ${top} GeV, but QMax is ${stated}.`);
    return { info: merged, subgrids, source, sha256: sha256(infoBytes, bytes) };
  };
  return { name, path, info, memberCount, member, memberFile };
}
