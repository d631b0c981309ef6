import { BOTTOM, HIGGS, PHOTON, TOP, W_BOSON, Z_BOSON } from '../../core/constants.js';
import { type EventBatch, STATUS } from '../../core/event-batch.js';
import { isLepton, isNeutrino, isParton } from '../model/particles.js';
import { MomentumList } from './four-vectors.js';
import { type JetDefinition, JetFinder } from './jets.js';

/** The kinds of final object, by their names in expressions: j1 is the hardest jet, and so on. */
export const OBJECT_KINDS = ['j', 'l', 'lp', 'lm', 'v', 'a', 'b', 't', 'w', 'z', 'h'] as const;
export type ObjectKind = (typeof OBJECT_KINDS)[number];

export const JETS = OBJECT_KINDS.indexOf('j');
export const LEPTONS = OBJECT_KINDS.indexOf('l');
export const NEUTRINOS = OBJECT_KINDS.indexOf('v');
export const PHOTONS = OBJECT_KINDS.indexOf('a');

const BY_CODE = new Map<number, ObjectKind>([
  [PHOTON, 'a'],
  [BOTTOM, 'b'],
  [TOP, 't'],
  [W_BOSON, 'w'],
  [Z_BOSON, 'z'],
  [HIGGS, 'h'],
]);

const bit = (kind: ObjectKind | undefined): number => (kind === undefined ? 0 : 1 << OBJECT_KINDS.indexOf(kind));

/** The kinds of a massive particle, as bits, by its PDG code + HIGGS. */
const KINDS = Int32Array.from({ length: 2 * HIGGS + 1 }, (_, at) => {
  const id = at - HIGGS;
  if (isNeutrino(id)) return bit('v');
  return isLepton(id) ? bit('l') | bit(id < 0 ? 'lp' : 'lm') : bit(BY_CODE.get(Math.abs(id)));
});

/** The kinds that a final particle belongs to, as bits. Massless partons go into jets. */
export function kindsOf(id: number, mass: number): number {
  if (mass === 0 && isParton(id)) return 1 << JETS;
  return id >= -HIGGS && id <= HIGGS ? KINDS[id + HIGGS] : 0;
}

/** One event at a time, as cuts, scales and histograms see it. Objects are found when first asked for. */
export class EventView {
  /** The final particles, with the kinds of each. */
  readonly final = new MomentumList();
  readonly kinds: number[] = [];
  /** (E, px, py, pz) of the two beams. */
  readonly beams = new Float64Array(8);
  /** In GeV. */
  mur = Number.NaN;
  muf = Number.NaN;
  /** The `info` column, and the row of it that is shown. */
  info: ReadonlyMap<string, Float64Array> | undefined;
  row = 0;
  private readonly lists = OBJECT_KINDS.map(() => new MomentumList());
  private readonly partons = new MomentumList();
  private readonly finder: JetFinder;
  private readonly scratch = new Float64Array(4);
  private found = 0;

  constructor(jets: JetDefinition) {
    this.finder = new JetFinder(jets);
  }

  clear(): void {
    this.final.count = 0;
    this.found = 0;
  }

  add(kinds: number, p: Float64Array, at: number): void {
    this.kinds[this.final.count] = kinds;
    this.final.push(p, at);
  }

  /** Shows a row of a batch. */
  load({ particles, mur, muf, info }: EventBatch, row: number): void {
    this.clear();
    this.info = info;
    this.row = row;
    this.mur = mur === undefined ? Number.NaN : mur[row];
    this.muf = muf === undefined ? Number.NaN : muf[row];
    if (particles === undefined) return;
    const { offsets, status, id, m, e, px, py, pz } = particles;
    let beam = 0;
    for (let k = offsets[row]; k < offsets[row + 1]; k++) {
      const isBeam = status[k] === STATUS.beam && beam < 8;
      if (!isBeam && status[k] !== STATUS.final) continue;
      const p = isBeam ? this.beams : this.scratch;
      const at = isBeam ? beam : 0;
      p[at] = e[k];
      p[at + 1] = px[k];
      p[at + 2] = py[k];
      p[at + 3] = pz[k];
      if (isBeam) beam += 4;
      else this.add(kindsOf(id[k], m[k]), p, 0);
    }
  }

  /** The objects of one kind (an index into `OBJECT_KINDS`), by falling pT. */
  objects(kind: number): MomentumList {
    const list = this.lists[kind];
    if ((this.found >> kind) & 1) return list;
    this.found |= 1 << kind;
    const { final, kinds, partons } = this;
    list.count = partons.count = 0;
    let energy = 0;
    for (let k = 0; k < final.count; k++) {
      energy += final.p[4 * k];
      if (((kinds[k] >> kind) & 1) === 0) continue;
      if (kind === JETS) partons.push(final.p, 4 * k);
      else list.insert(final.p, 4 * k);
    }
    if (kind === JETS) this.finder.find(partons, energy, list);
    return list;
  }
}
