import type { Evaluator } from '../../core/expression/compile.js';
import { landauPole } from '../hard/integrand.js';
import { partonColumn } from '../hard/luminosity.js';
import { createView } from '../hard/point-cuts.js';
import { type Group, scopeOf } from '../hard/setup.js';
import { FLAVOUR_SLOTS, flavourSlot, slotFlavour } from '../model/flavour-slots.js';
import { compileCuts } from '../observables/cuts.js';
import { type EventView, JETS, kindsOf } from '../observables/event-view.js';
import { compileScale } from '../observables/scale.js';
import type { Coupling } from '../pdf/coupling.js';
import type { GridPdf } from '../pdf/grid-pdf.js';
import type { NloSetup } from './setup.js';

/** The densities f of one beam at one x and scale. That of a lepton is 1. */
export class Densities {
  x = 0.5;
  private readonly values = new Float64Array(FLAVOUR_SLOTS);
  private readonly columns: Int32Array;
  private readonly logX = new Float64Array(1);
  private readonly logQ2 = new Float64Array(1);

  constructor(
    private readonly pdf: GridPdf | undefined,
    beam: number,
  ) {
    this.columns = Int32Array.from(this.values, (_, slot) => (pdf ? partonColumn(pdf, beam, slotFlavour(slot)) : -1));
  }

  /** `scale` is in GeV. */
  lookUp(x: number, scale: number): void {
    this.x = x;
    if (this.pdf === undefined) return;
    this.logX[0] = Math.log(x);
    this.logQ2[0] = 2 * Math.log(scale);
    this.pdf.evaluate(this.logX, this.logQ2, 1, this.columns, FLAVOUR_SLOTS, this.values);
  }

  of(id: number): number {
    return this.pdf ? this.values[flavourSlot(id)] / this.x : 1;
  }
}

/** Born or real momenta, as the cuts and the scales see them. A real configuration needs only as many jets as the Born has. */
export class Configuration {
  passes = false;
  /** In GeV; with α_s, they are set if it passes. */
  mur = 0.5;
  muf = 0.5;
  alphaS = 0.5;
  private readonly view: EventView;
  private readonly murOf: Evaluator;
  private readonly mufOf: Evaluator;
  private readonly tests: ({ kinds: number[]; test: () => boolean } | undefined)[];

  constructor(
    private readonly setup: NloSetup,
    readonly momenta: Float64Array,
    private readonly coupling: Coupling,
  ) {
    const { collision, cuts, process, mur, muf } = setup;
    this.view = createView(collision, cuts);
    this.murOf = compileScale(mur, this.view, scopeOf(collision, process));
    this.mufOf = compileScale(
      muf.text === mur.text ? { ...muf, text: 'mur' } : muf,
      this.view,
      scopeOf(collision, process, ['mur']),
    );
    this.tests = setup.groups.map(() => undefined);
  }

  judge(group: number): boolean {
    const { view, setup } = this;
    this.tests[group] ??= this.compile(setup.groups[group]);
    const { kinds, test } = this.tests[group];
    view.clear();
    for (let place = 0; place < kinds.length; place++) view.add(kinds[place], this.momenta, 4 * (2 + place));
    this.passes = test();
    if (!this.passes) return false;
    this.mur = view.mur = this.murOf();
    this.muf = this.mufOf();
    this.alphaS = this.coupling(this.mur);
    if (this.alphaS > 0) return true;
    throw landauPole(setup, this.mur);
  }

  private compile({ flavours, landscape }: Group): { kinds: number[]; test: () => boolean } {
    const { collision, cuts, process } = this.setup;
    const final = flavours[0].particles.slice(2);
    const kinds = final.map((id, place) => kindsOf(id, landscape.masses[2 + place]));
    const jets = cuts.jets ? kinds.filter((own) => own === 1 << JETS).length : 0;
    const others = compileCuts(
      cuts,
      final,
      kinds.map((own) => own & ~(1 << JETS)),
      this.view,
      scopeOf(collision, process),
    );
    if (this.momenta.length > 4 * (final.length + 2)) kinds.push(1 << JETS);
    return { kinds, test: () => (jets === 0 || this.view.objects(JETS).count >= jets) && others() };
  }
}
