import { remembered } from '../../core/collections.js';
import { InputError, located, quoted, slips, suggestion } from '../../core/errors.js';
import {
  blockName,
  isStandardBlock,
  type SlhaDocument,
  type SlhaLine,
  type SlhaSection,
  withoutCommentLines,
} from '../../formats/slha/document.js';
import { formatSlha } from '../../formats/slha/write.js';
import { words as splitWords } from '../../formats/text/decode.js';
import { checkForeignBlock } from './foreign-blocks.js';
import { type Block, changedKeys, type Keys, type Settings } from './schema.js';

const WIDTHS = 'DECAY';

/** One line of a block. */
interface Entry {
  readonly words: readonly string[];
  readonly where: string;
  /** Absent for an entry of one of SLHA's own blocks that we do not read. */
  readonly value?: unknown;
  /** The file or flag that it came from, by number. A later layer replaces a key of an earlier one. */
  readonly layer: number;
  /** The channels under a DECAY statement. */
  readonly rows: readonly SlhaLine[];
}

interface Content {
  readonly where: string;
  readonly entries: Map<string, Entry[]>;
}

/** The settings of a run, checked against the blocks' schemas. It notes which blocks the run reads. */
export class Card {
  readonly warnings: string[] = [];
  private readonly contents = new Map<Block, Content>();
  private readonly used = new Set<Block>();
  private foreign: SlhaSection[] = [];
  private layer = 0;

  /** `name` is what messages call the card. */
  constructor(
    readonly name: string,
    private readonly blocks: readonly Block[],
  ) {}

  /** Lays a file over what the card holds, entry by entry. Its paths are relative to `folder`. */
  add(document: SlhaDocument, folder: string): void {
    this.layer++;
    const foreign: SlhaSection[] = [];
    for (const section of withoutCommentLines(document)) {
      const block = this.blockNamed(section.keyword === 'DECAY' ? WIDTHS : blockName(section));
      if (block === undefined) {
        checkForeignBlock(section, this.blocks, document);
        foreign.push(section);
        const name = blockName(section);
        if (section.rows.some((row) => /^\p{L}/u.test(row.words[0])) && !isStandardBlock(name)) {
          this.warnings.push(
            `${section.where}: BLOCK ${name} is not one of partonic's. It is kept, and has no effect.`,
          );
        }
      } else if (section.keyword === 'DECAY') {
        this.enter(block, { ...section, words: section.words.slice(0, 2) }, folder, section.rows);
      } else {
        if (section.words.length > 1 && !block.index) {
          throw new InputError(
            `${section.where}: found ${quoted(section.words[1])} after BLOCK ${block.name}. Keys go on their own lines.`,
          );
        }
        this.content(block, section.where);
        for (const row of section.rows) this.enter(block, row, folder, []);
      }
    }
    const label = (section: SlhaSection): string => [section.keyword, ...section.words].join(' ').toUpperCase();
    const replaced = new Set(foreign.map(label));
    this.foreign = [...this.foreign.filter((section) => !replaced.has(label(section))), ...foreign];
  }

  /** Lays `BLOCK.key=VALUE` assignments over the card. An empty value removes the key. */
  assign(assignments: readonly string[], folder: string): void {
    this.layer++;
    for (const assignment of assignments) {
      const where = `--set ${quoted(assignment)}`;
      const [, name, key, value] = /^\s*(\w+)\.([^=\s]+)\s*=(.*)$/s.exec(assignment) ?? [];
      if (name === undefined) throw new InputError(`${where}: expected BLOCK.key=VALUE, as in RUN.events=1000.`);
      const block = this.blockNamed(name.toUpperCase());
      if (block === undefined) {
        checkForeignBlock({ keyword: 'BLOCK', words: [name], rows: [], where }, this.blocks, []);
        throw new InputError(
          `${where}: unknown block ${quoted(name)}. ${suggestion(
            name,
            this.blocks.map((known) => known.name),
          )}`,
        );
      }
      if (value.includes('#'))
        throw new InputError(`${where}: a value cannot hold "#", which starts a comment in a card.`);
      const canonical = located(where, () => this.canonicalKey(block, key));
      const { entries } = this.content(block, where);
      const rows = entries.get(canonical)?.[0].rows ?? [];
      if (value.trim() === '' || block.keys[canonical]?.presence !== 'repeated') entries.delete(canonical);
      if (value.trim() !== '') this.enter(block, { words: [key, ...splitWords(value)], where }, folder, rows);
    }
  }

  has(block: Block): boolean {
    return this.contents.has(block);
  }

  gives<K extends Keys>(block: Block<K>, key: keyof K & string): boolean {
    return this.contents.get(block)?.entries.has(key) ?? false;
  }

  /** The block's values with the defaults filled in. Reading a block makes it part of the run. */
  read<K extends Keys>(block: Block<K>): Settings<Block<K>> {
    this.used.add(block);
    const settings = Object.entries(block.keys).map(([key, { presence, fallback, type }]) => {
      const values = this.contents
        .get(block)
        ?.entries.get(key)
        ?.map((entry) => entry.value);
      if (values === undefined && presence === 'required') {
        throw this.fault(block, undefined, `BLOCK ${block.name} needs the key "${key}" (${type.syntax}).`);
      }
      return [key, (presence === 'repeated' ? values : values?.[0]) ?? fallback];
    });
    return Object.fromEntries(settings) as Settings<Block<K>>;
  }

  /** Records a value that the run has worked out, such as a resolved path or a default that depends on other keys. */
  settle<K extends Keys>(block: Block<K>, key: keyof K & string, value: unknown, occurrence = 0): void {
    const where = this.where(block, key, occurrence);
    const { entries } = this.content(block, where);
    const entry = { words: block.keys[key].type.format(value), where, value, layer: this.layer, rows: [] };
    remembered(entries, key, () => [])[occurrence] = entry;
  }

  /** Where a key was given (its `occurrence`, if it repeats); failing that its block, or else the card. */
  where<K extends Keys>(block: Block<K>, key?: keyof K & string, occurrence = 0): string {
    const content = this.contents.get(block);
    return content?.entries.get(key ?? '')?.[occurrence]?.where ?? content?.where ?? this.name;
  }

  fault<K extends Keys>(block: Block<K>, key: (keyof K & string) | undefined, message: string): InputError {
    return new InputError(`${this.where(block, key)}: ${message}`);
  }

  /** Throws for the first that is wrong. */
  refuseAny<K extends Keys>(
    block: Block<K>,
    refusals: readonly (readonly [isWrong: boolean, key: NoInfer<keyof K & string> | undefined, reason: string])[],
  ): void {
    for (const [isWrong, key, reason] of refusals) if (isWrong) throw this.fault(block, key, reason);
  }

  /** Throws for the first of these keys that differs from its default. A stored card names every default. */
  refuseChanged<K extends Keys>(block: Block<K>, keys: readonly (keyof K & string)[], reason: string): void {
    const changed = changedKeys(block, this.read(block)).find((key) => keys.includes(key));
    if (changed) throw this.fault(block, changed, `"${changed}" ${reason}`);
  }

  /** Throws for one of our blocks that the run has not read. `run` says what kind of run it is. */
  refuseIdleBlocks(run: string): void {
    for (const [block, { where }] of this.contents) {
      if (!this.used.has(block) && !block.index) {
        throw new InputError(`${where}: BLOCK ${block.name} cannot act in ${run}. ${block.help} Remove the block.`);
      }
    }
  }

  /** The whole card: every block that the run read with its defaults, at full precision, and all foreign content. */
  document(without: readonly Block[] = []): SlhaDocument {
    const blocks = this.blocks.filter((block) => (this.used.has(block) || this.has(block)) && !without.includes(block));
    return [...blocks.flatMap((block) => this.sections(block)), ...this.foreign];
  }

  text(without: readonly Block[] = []): string {
    return formatSlha(this.document(without));
  }

  private blockNamed(name: string): Block | undefined {
    return this.blocks.find((block) => block.name === name);
  }

  private content(block: Block, where: string): Content {
    return remembered(this.contents, block, () => ({ where, entries: new Map() }));
  }

  private canonicalKey(block: Block, written: string): string {
    const key = written.toLowerCase();
    if (block.index && slips(key, 'block') > 1) return String(block.index(key));
    if (Object.hasOwn(block.keys, key)) return key;
    const home = this.blocks.find((other) => !other.index && Object.hasOwn(other.keys, key));
    let hint = home ? `It belongs in BLOCK ${home.name}.` : suggestion(key, Object.keys(block.keys));
    if (slips(key, 'block') <= 1) hint = 'Did you mean "BLOCK"?';
    if (/.[=:]/.test(key)) hint = 'Write a blank between key and value, with no "=" or ":".';
    throw new InputError(`unknown key ${quoted(written)} in BLOCK ${block.name}. ${hint}`);
  }

  private enter(block: Block, line: SlhaLine, folder: string, rows: readonly SlhaLine[]): void {
    const { where } = line;
    const key = located(where, () => this.canonicalKey(block, line.words[0]));
    const schema = block.keys[key];
    const words = line.words.slice(1);
    const value = schema && located(`${where}: ${block.name} ${key}`, () => schema.type.parse(words, folder));
    const entry: Entry = { words: schema ? schema.type.format(value) : words, where, value, layer: this.layer, rows };
    const { entries } = this.content(block, where);
    const earlier = entries.get(key)?.filter((other) => other.layer === this.layer) ?? [];
    if (schema?.presence === 'repeated') {
      earlier.push(entry);
      entries.set(key, earlier);
      return;
    }
    if (earlier.length > 0)
      this.warnings.push(`${where}: ${block.name} ${key} was given at ${earlier[0].where} too. The last value counts.`);
    entries.set(key, [entry]);
  }

  private sections(block: Block): SlhaSection[] {
    const given = this.contents.get(block)?.entries ?? new Map<string, Entry[]>();
    const lines = [...new Set([...Object.keys(block.keys), ...given.keys()])].flatMap((key) => {
      const schema = block.keys[key];
      const defaults =
        schema?.presence === 'default'
          ? [{ words: schema.type.format(schema.fallback), rows: [], where: this.name }]
          : [];
      return (given.get(key) ?? defaults).map(({ words, rows, where }) => ({ words: [key, ...words], rows, where }));
    });
    if (block.name === WIDTHS) return lines.map((line) => ({ ...line, keyword: 'DECAY' }));
    return lines.length === 0 && !this.has(block)
      ? []
      : [{ keyword: 'BLOCK', words: [block.name], rows: lines, where: this.name }];
  }
}
