import { gunzipSync } from 'node:zlib';
import { type Compressors, type FileMetaData, parquetMetadata, parquetSchema, type SchemaTree } from 'hyparquet';
import { InputError } from '../../core/errors.js';
import { type Column, type Columns, columnLength } from '../arrow/columns.js';
import { loadDecompressor } from '../arrow/compression.js';
import { BinaryFile, type ByteReader, type ColumnFile, MAX_METADATA_BYTES } from '../binary-file.js';
import { type LeafData, NUMBER_TYPES, readLeaf } from './pages.js';
import { PARQUET_MAGIC } from './schema.js';

const TAIL_BYTES = 4 + PARQUET_MAGIC.length;

/** What a list holds, if the node is a list in the standard three levels. */
function itemOf({ element, children }: SchemaTree): SchemaTree | undefined {
  const isList = element.converted_type === 'LIST' || element.logical_type?.type === 'LIST';
  return isList && children[0]?.children.length === 1 ? children[0].children[0] : undefined;
}

function isReadable(node: SchemaTree): boolean {
  const [item, { type, repetition_type }] = [itemOf(node), node.element];
  if (item) return isReadable(item);
  return (
    repetition_type !== 'REPEATED' &&
    (node.children.length > 0 ? node.children.every(isReadable) : Object.hasOwn(NUMBER_TYPES, type ?? ''))
  );
}

/** The offsets of the list at `depth` from 1. `defined` has, for each list around the leaf, the level of its items. */
function listOffsets({ repetitions, definitions }: LeafData, defined: readonly number[], depth: number): Int32Array {
  const offsets = new Int32Array(repetitions.length + 1);
  const [outer, own] = [defined[depth - 2] ?? 0, defined[depth - 1]];
  let lists = 0;
  for (let k = 0, items = 0; k < repetitions.length; k++) {
    if (repetitions[k] < depth && definitions[k] >= outer) lists++;
    if (repetitions[k] <= depth && definitions[k] >= own) items++;
    offsets[lists] = items;
  }
  if (offsets[0] !== 0) throw new RangeError('a row group starts inside a list');
  return offsets.slice(0, lists + 1);
}

/** A Parquet file, read one row group at a time and only in the columns asked for. */
export class ParquetFile implements ColumnFile {
  readonly metadata: ReadonlyMap<string, string>;
  private readonly tree: SchemaTree;

  private constructor(
    private readonly file: BinaryFile,
    private readonly index: FileMetaData,
    private readonly compressors: Compressors,
  ) {
    this.metadata = new Map(index.key_value_metadata?.map(({ key, value }) => [key, value ?? '']));
    this.tree = file.reading('its index', () => parquetSchema(index));
  }

  static async open(path: string, name = path): Promise<ParquetFile> {
    const file = new BinaryFile(path, name);
    const { size } = file;
    const index = file.reading('its index', (read) => {
      const tail = size >= PARQUET_MAGIC.length + TAIL_BYTES ? read(size - TAIL_BYTES, TAIL_BYTES) : undefined;
      if (tail?.toString('latin1', 4) !== PARQUET_MAGIC)
        throw new InputError(`${name}: truncated: the Parquet file ends after ${size} bytes, without its index.`);
      const length = tail.readUInt32LE() + TAIL_BYTES;
      if (length > MAX_METADATA_BYTES) throw new RangeError(`it claims ${length} bytes`);
      const found = parquetMetadata(read(size - length, length).buffer as ArrayBuffer, { geoparquet: false });
      if (found.row_groups.reduce((rows, { num_rows }) => rows + num_rows, 0n) !== found.num_rows)
        throw new RangeError('its counts of rows disagree');
      return found;
    });
    const hasZstd = index.row_groups.some(({ columns }) =>
      columns.some(({ meta_data }) => meta_data?.codec === 'ZSTD'),
    );
    return new ParquetFile(file, index, {
      GZIP: (packed, length) => gunzipSync(packed, { maxOutputLength: length }),
      ...(hasZstd && { ZSTD: await loadDecompressor('zstd') }),
    });
  }

  get batchCount(): number {
    return this.index.row_groups.length;
  }

  get columnNames(): string[] {
    return this.tree.children.map(({ element }) => element.name);
  }

  fieldNames(column: string): string[] {
    const node = this.tree.children.find(({ element }) => element.name === column);
    return node ? (itemOf(node) ?? node).children.map(({ element }) => element.name) : [];
  }

  rowCount(batch: number): number {
    return Number(this.index.row_groups[batch].num_rows);
  }

  itemCount(batch: number, column: string): number {
    const node = this.tree.children.find(({ element }) => element.name === column);
    const list =
      node &&
      isReadable(node) &&
      this.file.reading(`row group ${batch + 1}`, (read) => this.decode(read, batch, node, 1));
    return list && list.kind === 'list' ? columnLength(list.items) : 0;
  }

  read(batch: number, names: readonly string[]): Columns {
    const nodes = this.tree.children.filter((node) => names.includes(node.element.name) && isReadable(node));
    return this.file.reading(
      `row group ${batch + 1}`,
      (read) => new Map(nodes.map((node) => [node.element.name, this.decode(read, batch, node, Infinity)])),
    );
  }

  /** Of each struct, only the first `fields` are read. */
  private decode(read: ByteReader, batch: number, top: SchemaTree, fields: number): Column {
    const chunks = new Map(
      this.index.row_groups[batch].columns.map(({ meta_data }) => [
        JSON.stringify(meta_data?.path_in_schema),
        meta_data,
      ]),
    );
    const fault = (problem: string): RangeError => new RangeError(`the column "${top.element.name}" ${problem}`);
    const visit = (
      node: SchemaTree,
      above: number,
      defined: readonly number[],
    ): { column: Column; leaf: LeafData; defined: readonly number[] } => {
      const level = above + Number(node.element.repetition_type === 'OPTIONAL');
      const item = itemOf(node);
      if (item) {
        const inner = visit(item, level + 1, [...defined, level + 1]);
        const offsets = listOffsets(inner.leaf, inner.defined, defined.length + 1);
        if (offsets.at(-1) !== columnLength(inner.column)) throw fault('has missing values');
        return { ...inner, column: { kind: 'list', offsets, items: inner.column } };
      }
      if (node.children.length > 0) {
        const parts = node.children.slice(0, fields).map((child) => visit(child, level, defined));
        if (parts.some(({ column }) => columnLength(column) !== columnLength(parts[0].column)))
          throw fault('has missing values');
        return {
          ...parts[0],
          column: {
            kind: 'struct',
            fields: new Map(parts.map(({ column }, k) => [node.children[k].element.name, column])),
          },
        };
      }
      const meta = chunks.get(JSON.stringify(node.path));
      if (meta === undefined || meta.type !== node.element.type) throw fault('does not fit the schema');
      const bytes = read(
        Number(meta.dictionary_page_offset || meta.data_page_offset),
        Number(meta.total_compressed_size),
      );
      const leaf = readLeaf(bytes, meta, [defined.length, level], this.compressors);
      return { column: { kind: 'values', values: leaf.values }, leaf, defined };
    };
    const { column } = visit(top, 0, []);
    if (columnLength(column) !== this.rowCount(batch)) throw fault('has missing values');
    return column;
  }
}
