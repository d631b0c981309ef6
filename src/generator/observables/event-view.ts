import { BOTTOM, CHARGED_PION, HIGGS, PHOTON, TOP, W_BOSON, Z_BOSON } from '../../core/constants.js';
import { type EventBatch, type Particles, STATUS } from '../../core/event-batch.js';
import { isComposite } from '../../core/pdg-codes.js';
import { isLepton, isNeutrino, isParton } from '../model/particles.js';
import { MomentumList } from './four-vectors.js';
import { type JetDefinition, JetFinder } from './jets.js';
import { Scattering } from './scattering.js';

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

/** Stable particles of supersymmetric models that no detector sees: the graviton, sneutrinos, neutralino and gravitino. */
const INVISIBLE = [39, 1000012, 1000014, 1000016, 1000022, 1000039];

/** The same after decays, or in another program's events, where light partons have masses and there may be hadrons. */
function laterKinds(id: number): number {
  if (INVISIBLE.includes(Math.abs(id))) return bit('v');
  const isInJet = isComposite(id) || (isParton(id) && Math.abs(id) !== TOP);
  return kindsOf(id, 1) | (isInJet ? bit('j') : 0);
}

/** Among the bits of what has been found. */
const SCATTERING = OBJECT_KINDS.length;

const RESONANCES = bit('t') | bit('w') | bit('z') | bit('h');

/** One event at a time, as cuts, scales and histograms see it. Objects are found when first asked for. */
export class EventView {
  /** The final particles, with the kinds of each. */
  readonly final = new MomentumList();
  readonly kinds: number[] = [];
  /** Of a row that was loaded: its particles, the place of each final one among them, and the one that `each` stands for. */
  particles: Particles | undefined;
  readonly places: number[] = [];
  current = -1;
  /** Whether jets or other objects have been asked for among particles with weights of their own. */
  hasIgnoredWeights = false;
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
  private asScattering: Scattering | undefined;

  /** Decayed tops and bosons, which are objects too, with their kinds. */
  private readonly decayed = new MomentumList();
  private readonly decayedKinds: number[] = [];
  private readonly known = new Map<number, number>();
  private hasHadrons = false;

  /** `isHard`: the events are those of our hard process, whose cuts take only massless partons for jets. */
  constructor(
    readonly jets: JetDefinition,
    private readonly isHard = true,
  ) {
    this.finder = new JetFinder(jets);
  }

  clear(): void {
    this.final.count = this.decayed.count = 0;
    this.hasHadrons = false;
    this.found = 0;
    this.particles = undefined;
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
    this.particles = particles;
    const { offsets, status, id, m, e, px, py, pz } = particles;
    const { final, beams, scratch, places, kinds } = this;
    const end = offsets[row + 1];
    final.reserve(end - offsets[row]);
    let beam = 0;
    for (let k = offsets[row]; k < end; k++) {
      const own = status[k];
      let p: Float64Array = scratch;
      let at = 0;
      if (own === STATUS.final) {
        places[final.count] = k;
        kinds[final.count] = this.isHard ? kindsOf(id[k], m[k]) : this.kindsLater(id[k]);
        p = final.p;
        at = 4 * final.count++;
      } else if (own === STATUS.beam && beam < 8) {
        p = beams;
        at = beam;
        beam += 4;
      } else if (own !== STATUS.decayed || (kindsOf(id[k], 1) & RESONANCES) === 0) continue;
      p[at] = e[k];
      p[at + 1] = px[k];
      p[at + 2] = py[k];
      p[at + 3] = pz[k];
      if (own === STATUS.decayed) this.addDecayed(kindsOf(id[k], 1), p);
    }
    if (beam < 8) this.beams.fill(Number.NaN);
  }

  /** Of a final particle. */
  weightOf(k: number): number {
    return this.particles?.weight?.[this.places[k]] ?? 1;
  }

  private addDecayed(kinds: number, p: Float64Array): void {
    this.decayedKinds[this.decayed.count] = kinds;
    this.decayed.push(p, 0);
  }

  private kindsLater(id: number): number {
    let kinds = this.known.get(id);
    if (kinds === undefined) {
      kinds = laterKinds(id);
      this.known.set(id, kinds);
    }
    if (id === CHARGED_PION || id === -CHARGED_PION) this.hasHadrons = true;
    return kinds;
  }

  /** The event as the scattering of a lepton on beam number `hadron`. */
  scattering(hadron: number): Scattering {
    this.asScattering ??= new Scattering(this.beams, hadron);
    if (((this.found >> SCATTERING) & 1) === 0)
      this.asScattering.load(this.final, this.kinds, (1 << LEPTONS) | (1 << NEUTRINOS));
    this.found |= 1 << SCATTERING;
    return this.asScattering;
  }

  /** The objects of one kind (an index into `OBJECT_KINDS`), by falling pT. */
  objects(kind: number): MomentumList {
    const list = this.lists[kind];
    if ((this.found >> kind) & 1) return list;
    this.found |= 1 << kind;
    this.hasIgnoredWeights ||= this.particles?.weight !== undefined;
    const { final, kinds, partons } = this;
    list.count = partons.count = 0;
    // Among hadrons most photons come from their decays, and belong in the jets.
    const wanted = (1 << kind) | (kind === JETS && this.hasHadrons ? 1 << PHOTONS : 0);
    let energy = 0;
    for (let k = 0; k < final.count; k++) {
      energy += final.p[4 * k];
      if ((kinds[k] & wanted) === 0) continue;
      if (kind === JETS) partons.push(final.p, 4 * k);
      else list.insert(final.p, 4 * k);
    }
    for (let k = 0; k < this.decayed.count; k++) if (this.decayedKinds[k] & wanted) list.insert(this.decayed.p, 4 * k);
    if (kind === JETS)
      this.finder.find(
        partons,
        energy,
        list,
        this.finder.needsScattering ? this.scattering(this.jets.hadron ?? 0) : undefined,
      );
    return list;
  }
}
