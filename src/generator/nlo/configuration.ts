import { type Evaluator, holds } from '../../core/expression/compile.js';
import { landauPole } from '../hard/integrand.js';
import { createView } from '../hard/point-cuts.js';
import { type Group, scopeOf } from '../hard/setup.js';
import type { CutSettings } from '../observables/cuts.js';
import { compileCuts } from '../observables/cuts.js';
import { type EventView, JETS, kindsOf } from '../observables/event-view.js';
import { compileScale } from '../observables/scale.js';
import { observable } from '../observables/vocabulary.js';
import type { Coupling } from '../pdf/coupling.js';
import type { NloSetup } from './setup.js';

/** The cuts with one choice of jets. */
interface Selection {
  readonly cuts: CutSettings;
  readonly view: EventView;
}

interface Judge {
  readonly kinds: readonly number[];
  readonly tests: readonly (() => boolean)[];
}

/** Born or real momenta, as the cuts and the scales see them. A real configuration needs only as many jets as the Born has. */
export class Configuration {
  passes = false;
  /** In GeV; with α_s and the value of `NLO adapt`, they are set if it passes. */
  mur = 0.5;
  muf = 0.5;
  alphaS = 0.5;
  emphasis = 0.5;
  private readonly selections: readonly Selection[];
  private readonly murOf: Evaluator;
  private readonly mufOf: Evaluator;
  private readonly emphasisOf: Evaluator | undefined;
  private readonly judges: (Judge | undefined)[];

  constructor(
    private readonly setup: NloSetup,
    readonly momenta: Float64Array,
    private readonly coupling: Coupling,
  ) {
    const { collision, process, mur, muf, settings } = setup;
    this.selections = [setup.cuts.jets, ...settings.other_jets.flat()].map((jets) => {
      // The densities see to the parton's momentum fraction, which is not that of a counter-event's momenta.
      const cuts = { ...setup.cuts, jets, parton_x: undefined };
      return { cuts, view: createView(collision, cuts) };
    });
    const [{ view }] = this.selections;
    this.murOf = compileScale(mur, view, scopeOf(collision, process));
    this.mufOf = compileScale(
      muf.text === mur.text ? { ...muf, text: 'mur' } : muf,
      view,
      scopeOf(collision, process, ['mur']),
    );
    this.emphasisOf =
      settings.adapt === undefined ? undefined : observable(settings.adapt, view, scopeOf(collision, process));
    this.judges = setup.groups.map(() => undefined);
  }

  judge(group: number): boolean {
    const { selections, setup } = this;
    this.judges[group] ??= this.compile(setup.groups[group]);
    const { kinds, tests } = this.judges[group];
    this.passes = false;
    for (let k = 0; k < tests.length && !this.passes; k++) {
      const { view } = selections[k];
      view.clear();
      for (let place = 0; place < kinds.length; place++) view.add(kinds[place], this.momenta, 4 * (2 + place));
      this.passes = tests[k]();
    }
    if (!this.passes) return false;
    this.mur = selections[0].view.mur = this.murOf();
    this.muf = this.mufOf();
    this.emphasis = this.emphasisOf ? this.emphasisOf() || 0 : 1;
    this.alphaS = this.coupling(this.mur);
    if (this.alphaS > 0) return true;
    throw landauPole(setup, this.mur);
  }

  private compile({ flavours, landscape }: Group): Judge {
    const { collision, process } = this.setup;
    const final = flavours[0].particles.slice(2);
    const kinds = final.map((id, place) => kindsOf(id, landscape.masses[2 + place]));
    const jets = this.setup.cuts.jets ? kinds.filter((own) => own === 1 << JETS).length : 0;
    const apartFromJets = kinds.map((own) => own & ~(1 << JETS));
    const tests = this.selections.map(({ cuts, view }) => {
      const others = compileCuts({ ...cuts, require: [] }, final, apartFromJets, view, scopeOf(collision, process));
      const required = cuts.require.map((text) => observable(text, view, scopeOf(collision, process)));
      return (): boolean =>
        others() && (jets === 0 || view.objects(JETS).count >= jets) && required.every((test) => holds(test()));
    });
    if (this.momenta.length > 4 * (final.length + 2)) kinds.push(1 << JETS);
    return { kinds, tests };
  }
}
