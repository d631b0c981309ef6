import { remembered } from '../../core/collections.js';
import { type Counters, count } from '../../core/counters.js';
import { InputError, quoted, suggestion } from '../../core/errors.js';
import { type EventBatch, type Particles, STATUS } from '../../core/event-batch.js';
import type { Evaluator } from '../../core/expression/compile.js';
import { choice } from '../../generator/card/values.js';
import { isHadron } from '../../generator/model/particles.js';
import { JET_CHOICE } from '../../generator/observables/cuts.js';
import { EventView, JETS, LEPTONS, NEUTRINOS, PHOTONS } from '../../generator/observables/event-view.js';
import { RECOMBINATIONS } from '../../generator/observables/recombination.js';
import { observable } from '../../generator/observables/vocabulary.js';
import { type EventContext, withJets } from '../event-context.js';
import type { AnalysedEvent, JetChoice } from './api.js';
import { Momentum, Particle, packed, unpacked, WeightedParticle } from './momentum.js';

const JET_KEYS = ['algorithm', 'size', 'minPt', 'maxRapidity', 'recombination', 'frame'] as const;
const MOST_JET_CHOICES = 100;

interface OtherJets {
  readonly choice: JetChoice;
  readonly view: EventView;
  /** The count of rows at which it was last loaded. */
  loaded: number;
}

const isSame = (a: JetChoice, b: JetChoice): boolean =>
  a.algorithm === b.algorithm &&
  a.size === b.size &&
  a.minPt === b.minPt &&
  a.maxRapidity === b.maxRapidity &&
  a.recombination === b.recombination &&
  a.frame === b.frame;

/** The rows of one sample as a script sees them. Whatever it asks for is found then. */
export class ScriptEvent implements AnalysedEvent {
  batch = {} as EventBatch;
  counters: Counters = new Map();
  isDropped = false;
  private row = 0;
  private shown = 0;
  private final: Particle[] | undefined;
  private readonly evaluators = new Map<string, Evaluator>();
  private readonly otherJets: OtherJets[] = [];

  /** `view` shows the row whenever this does. */
  constructor(
    private readonly context: EventContext,
    private readonly view: EventView,
  ) {}

  show(row: number): void {
    this.row = row;
    this.shown++;
    this.final = undefined;
  }

  get number(): number {
    return Number(this.batch.event[this.row]);
  }

  get weight(): number {
    return this.batch.weight[this.row];
  }

  get mur(): number {
    return this.view.mur;
  }

  get muf(): number {
    return this.view.muf;
  }

  get process(): number {
    return this.batch.process?.[this.row] ?? 0;
  }

  get particles(): readonly Particle[] {
    this.final ??= this.withStatus(STATUS.final);
    return this.final;
  }

  get incoming(): readonly Particle[] {
    return this.withStatus(STATUS.incoming);
  }

  get leptons(): readonly Particle[] {
    return this.ofKind(LEPTONS);
  }

  get neutrinos(): readonly Particle[] {
    return this.ofKind(NEUTRINOS);
  }

  get photons(): readonly Particle[] {
    return this.ofKind(PHOTONS);
  }

  get missing(): Momentum {
    return Momentum.sum(this.neutrinos);
  }

  get thrust(): number {
    return this.value('thrust');
  }

  get cParameter(): number {
    return this.value('cparameter');
  }

  jets(chosen?: JetChoice): readonly Momentum[] {
    const { p, count: size } = (chosen ? this.viewWith(chosen) : this.view).objects(JETS);
    const jets: Momentum[] = [];
    for (let k = 0; k < size; k++) jets.push(unpacked(p, 4 * k));
    return jets;
  }

  value(expression: string): number {
    return (
      this.evaluators.get(expression) ??
      remembered(this.evaluators, expression, () => observable(expression, this.view, this.context.scope))
    )();
  }

  toBreit(momentum: Momentum): Momentum {
    return this.changeFrame(momentum, 'enter');
  }

  fromBreit(momentum: Momentum): Momentum {
    return this.changeFrame(momentum, 'leave');
  }

  drop(): void {
    this.isDropped = true;
  }

  private changeFrame(momentum: Momentum, way: 'enter' | 'leave'): Momentum {
    const { beams } = this.context.scope;
    if (beams.filter(isHadron).length !== 1)
      throw new InputError('the Breit frame needs one lepton beam and one hadron beam.');
    const p = packed(momentum);
    this.view.scattering(beams.findIndex(isHadron)).breit[way](p, 0);
    return unpacked(p, 0);
  }

  private withStatus(wanted: number): Particle[] {
    const { offsets, status, id, e, px, py, pz, weight } = this.batch.particles as Particles;
    const found: Particle[] = [];
    for (let k = offsets[this.row]; k < offsets[this.row + 1]; k++)
      if (status[k] === wanted)
        found.push(
          weight
            ? new WeightedParticle(id[k], e[k], px[k], py[k], pz[k]).weighing(weight[k])
            : new Particle(id[k], e[k], px[k], py[k], pz[k]),
        );
    return found;
  }

  private ofKind(kind: number): Particle[] {
    const found = this.particles.filter((_, k) => (this.view.kinds[k] >> kind) & 1);
    return found.length > 1 ? found.sort((a, b) => b.pt - a.pt) : found;
  }

  private viewWith(chosen: JetChoice): EventView {
    const other = this.otherJets.find((own) => isSame(own.choice, chosen)) ?? this.addJets(chosen);
    if (other.loaded !== this.shown) other.view.load(this.batch, this.row);
    other.loaded = this.shown;
    return other.view;
  }

  private addJets(chosen: JetChoice): OtherJets {
    const { context } = this;
    const unknown = Object.keys(chosen).find((key) => !(JET_KEYS as readonly string[]).includes(key));
    if (unknown) throw new InputError(`jets have no setting ${quoted(unknown)}. ${suggestion(unknown, JET_KEYS)}`);
    if (this.otherJets.length === MOST_JET_CHOICES)
      throw new InputError(`a script may use at most ${MOST_JET_CHOICES} kinds of jets.`);
    const { frame, ...given } = Object.fromEntries(
      Object.entries(chosen).filter(([, value]) => value !== undefined),
    ) as JetChoice;
    const changes = {
      ...context.jets,
      ...given,
      ...(frame && { isBreit: choice(['lab', 'breit']).parse([frame], '') === 'breit' }),
    };
    if (changes.algorithm !== undefined || given.size !== undefined)
      [changes.algorithm] = JET_CHOICE.parse([String(changes.algorithm), String(changes.size)], '');
    if (given.recombination) choice(RECOMBINATIONS).parse([given.recombination], '');
    if (!(changes.minPt >= 0 && changes.maxRapidity > 0))
      throw new InputError('minPt must be a number from 0 up, and maxRapidity one above 0.');
    const { jets } = withJets(context, changes, `jets(${JSON.stringify(chosen).replaceAll('"', '')})`, (warning) =>
      count(this.counters, warning, 1),
    );
    const other = { choice: { ...chosen }, view: new EventView(jets, context.isHard), loaded: 0 };
    this.otherJets.push(other);
    return other;
  }
}
