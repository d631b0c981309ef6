/** The steps of the stochastic method: fly to the middle of the step, sort into cells, measure the media, collide. */
import { GLUON } from '../../core/constants.js';
import { InputError } from '../../core/errors.js';
import type { RandomStream } from '../../core/random/stream.js';
import { CellProcess } from './cell-process.js';
import { CellSort } from './cell-sort.js';
import { cellsOf, type Slab, type Slabs, type Tiles } from './cells.js';
import { EvenSlabs } from './even-slabs.js';
import { Fallback } from './fallback.js';
import type { Flight } from './flight.js';
import { addFlow, type Medium } from './medium.js';
import type { Recorder } from './output/recorder.js';
import type { Partons } from './partons.js';
import type { Reactions } from './reactions.js';
import type { CascadeSettings } from './settings.js';
import { Stepper } from './stepper.js';
import { Zones } from './zones.js';

const MAX_CELLS = 2 ** 30;

export class StochasticCascade {
  private readonly tiles: Tiles;
  private readonly slabs: Slabs;
  private readonly zones: Zones;
  private readonly process: CellProcess;
  private readonly fallback: Fallback | undefined;
  private readonly sorter = new CellSort();
  /** 1/E of each listed parton, in its slab's frame. */
  private inverses = new Float64Array(0);
  /** Of the cells with a pair: the first parton, the size, two sums for the rates, and the medium. */
  private firsts = new Int32Array(0);
  private sizes = new Int32Array(0);
  private sums = new Float64Array(0);
  private readonly media: Medium[] = [];
  private busy = 0;
  private alive = 0;
  private key = 0;
  private readonly centre = new Float64Array(4);

  constructor(
    private readonly settings: CascadeSettings,
    private readonly partons: Partons,
    private readonly flight: Flight,
    reactions: Reactions,
    private readonly recorder: Recorder,
    private readonly random: RandomStream,
  ) {
    const { x } = partons;
    const reach: [number, number] = [0, 0];
    for (let at = 0; at < 4 * partons.size; at += 4) {
      const left = settings.lastClock - Math.min(x[at], flight.clockOf(x, at));
      reach[0] = Math.max(reach[0], Math.abs(x[at + 1]) + left, Math.abs(x[at + 2]) + left);
      reach[1] = Math.max(reach[1], Math.abs(x[at + 3]) + left);
    }
    [this.tiles, this.slabs] = cellsOf(settings, partons.size, reach);
    if (settings.slabPartons) this.slabs = new EvenSlabs(partons, settings.slabPartons);
    if (settings.fallback)
      this.fallback = new Fallback(settings, partons, reactions, recorder, Math.sqrt(this.tiles.area));
    if (!(this.tiles.count * this.slabs.count < MAX_CELLS))
      throw new InputError(
        `${settings.where}: the partons spread over more than ${MAX_CELLS} cells, which is the limit. Use larger cells or an earlier end.`,
      );
    this.zones = new Zones(settings, this.tiles);
    this.process = new CellProcess(partons, reactions, recorder, random, (k) => {
      const slab = Math.floor(this.key / this.tiles.count);
      this.slabs.place(slab, random.next(), partons.x, 4 * k);
      this.tiles.place(this.key - slab * this.tiles.count, random.next(), random.next(), partons.x, 4 * k);
    });
  }

  run(start: number): void {
    const { partons, process, settings } = this;
    for (
      const stepper = new Stepper(settings, start, Math.sqrt(this.tiles.area));
      partons.size > 1 && stepper.next();
    ) {
      const { middle, dt } = stepper;
      const active = this.sort(middle);
      this.survey(active, dt);
      this.zones.settle();
      process.collisions = process.repeats = 0;
      this.collide(dt);
      process.collisions += this.fallback?.collide(middle, dt) ?? 0;
      this.zones.endStep(dt);
      stepper.learn(process.collisions, process.repeats, active);
      this.recorder.repeats(process.repeats);

      if (partons.size > settings.mostPartons)
        throw new InputError(
          `${settings.where}: the partons have grown past ${settings.mostPartons}, which is all that fits in memory. Use fewer test particles.`,
        );
    }
  }

  /** Returns how many partons are in cells. Those that are still to be made follow them. */
  private sort(time: number): number {
    const { tiles, slabs, sorter } = this;
    sorter.prepare(this.partons);
    tiles.shift(this.random);
    slabs.shift(this.random, time);
    const active = this.fly(time);
    sorter.sort(this.partons, this.alive, tiles.count * slabs.count + 1);
    return active;
  }

  private fly(time: number): number {
    const { partons, flight, tiles, slabs } = this;
    const { x, id, size } = partons;
    const { keys, order } = this.sorter;
    const idle = tiles.count * slabs.count;
    let active = 0;
    this.alive = 0;
    for (let k = 0; k < size; k++) {
      const slab = id[k] !== 0 && flight.advance(partons, k, time) ? slabs.indexOf(x[4 * k], x[4 * k + 3]) : -1;
      if (id[k] === 0) continue;
      if (slab >= 0) active++;
      keys[this.alive] = slab < 0 ? idle : slab * tiles.count + tiles.indexOf(x[4 * k + 1], x[4 * k + 2]);
      order[this.alive++] = k;
    }
    return active;
  }

  /** Adds the partons up in their media, and lists the cells that hold a pair. */
  private survey(active: number, dt: number): void {
    const { keys } = this.sorter;
    if (this.inverses.length < keys.length) {
      [this.inverses, this.sums] = [new Float64Array(keys.length), new Float64Array(keys.length)];
      [this.firsts, this.sizes] = [new Int32Array(keys.length >> 1), new Int32Array(keys.length >> 1)];
    }
    this.busy = 0;
    for (let k = 0; k < active; ) k = this.surveySlab(k, active, dt);
  }

  /** Returns where the next slab starts. */
  private surveySlab(start: number, active: number, dt: number): number {
    const { tiles, zones, inverses, recorder } = this;
    const { keys, order } = this.sorter;
    const { x, p, id } = this.partons;
    const index = Math.floor(keys[start] / tiles.count);
    const slab = this.slabs.slab(index);
    const layer = zones.layerOf(slab);
    const [cosh, sinh, base] = [Math.cosh(slab.frame), Math.sinh(slab.frame), index * tiles.count];
    const isWatched = recorder.enterSlab(slab.t, slab.z);
    let k = start;
    while (k < active && keys[k] < base + tiles.count) {
      const first = k;
      const key = keys[k];
      const medium = zones.mediumOf(layer, slab, key - base);
      let gluonSum = 0;
      let gluons = 0;
      let energies = 0;

      for (; k < active && keys[k] === key; k++) {
        const at = 4 * order[k];
        const energy = cosh * p[at] - sinh * p[at + 3];
        inverses[k] = 1 / energy;
        energies += energy;

        if (id[order[k]] === GLUON) {
          gluonSum += inverses[k];
          gluons++;
        } else medium.quarkSum += inverses[k];
        if (energy > medium.hardest) medium.hardest = energy;
        if (zones.needsFlow) addFlow(medium.flowSums, 0, 1, x, p, at, energy);
      }
      medium.gluonSum += gluonSum;
      medium.gluons += gluons;
      medium.energy += energies;
      medium.partons += k - first;
      if (isWatched && this.watches(key - base))
        recorder.expose(gluons, k - first - gluons, dt * medium.pace, this.crowding(slab) * medium.pace);
      if (this.fallback && k - first < (this.settings.fallback as number)) {
        for (let own = first; own < k; own++) this.fallback.add(order[own], medium);
        continue;
      }
      if (k - first < 2) continue;
      this.firsts[this.busy] = first;
      this.sizes[this.busy] = k - first;
      this.sums[2 * this.busy] = gluonSum;
      this.sums[2 * this.busy + 1] = energies;

      this.media[this.busy++] = medium;
    }
    return k;
  }

  private collide(dt: number): void {
    const { tiles, process, recorder, firsts } = this;
    const { keys } = this.sorter;
    for (let cell = 0; cell < this.busy; ) {
      const index = Math.floor(keys[firsts[cell]] / tiles.count);
      const slab = this.slabs.slab(index);
      const isWatched = recorder.enterSlab(slab.t, slab.z);
      process.crowding = this.crowding(slab);
      process.cosh = Math.cosh(slab.frame);
      process.sinh = Math.sinh(slab.frame);
      for (; cell < this.busy && keys[firsts[cell]] < (index + 1) * tiles.count; cell++) {
        const medium = this.media[cell];
        this.key = keys[firsts[cell]];
        const tile = this.key - index * tiles.count;
        process.medium = medium;
        recorder.isWatching = isWatched && this.watches(tile);
        if (recorder.isWatching) recorder.surround(medium, this.sizes[cell] * dt);
        if (!process.wakes(this.sizes[cell], this.sums, 2 * cell, dt)) continue;
        if (this.zones.needsFlow) this.aimFlow(medium, slab, tile);
        process.run(firsts[cell], this.sorter.order, this.inverses);
      }
    }
  }

  private crowding(slab: Slab): number {
    return 1 / (this.settings.testParticles * this.tiles.area * slab.length);
  }

  private watches(tile: number): boolean {
    const { centre } = this;
    this.tiles.place(tile, 0.5, 0.5, centre, 0);
    return this.recorder.isNearAxis(centre, 0);
  }

  private aimFlow({ flow, velocity }: Medium, slab: Slab, tile: number): void {
    const { centre } = this;
    this.tiles.place(tile, 0.5, 0.5, centre, 0);
    const gamma = 1 / Math.sqrt(1 - velocity * velocity);
    const outward = (gamma * velocity) / Math.sqrt(centre[1] ** 2 + centre[2] ** 2);
    flow[0] = gamma * Math.cosh(slab.flow);
    flow[1] = outward * centre[1];
    flow[2] = outward * centre[2];
    flow[3] = gamma * Math.sinh(slab.flow);
  }
}
