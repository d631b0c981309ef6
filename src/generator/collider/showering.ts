/**
 * Showers an event system by system: first all that comes from the collision, with each resonance as one particle, and then
 * each resonance's daughters among themselves. So every resonance keeps its mass.
 */
import { PHOTON, W_BOSON, Z_BOSON } from '../../core/constants.js';
import { STATUS } from '../../core/event-batch.js';
import type { RandomStream } from '../../core/random/stream.js';
import { isLepton } from '../model/particles.js';
import { dot } from '../observables/four-vectors.js';
import { DipoleShower, type ShowerSettings } from '../shower/dipole-shower.js';
import { type EventState, PRODUCTION } from './event-state.js';

const [OLD, NEW, BOTH, OWN] = [0, 4, 8, 12];

export class Showering {
  readonly shower: DipoleShower;
  private readonly members: number[] = [];
  private readonly vectors = new Float64Array(16);

  constructor(
    settings: ShowerSettings,
    private readonly event: EventState,
  ) {
    this.shower = new DipoleShower(settings);
  }

  run(random: RandomStream): void {
    const { event } = this;
    const { list, incoming } = event;
    const given = list.size;
    this.showerSystem(PRODUCTION, isLepton(list.id[incoming[0]]) && isLepton(list.id[incoming[1]]), random);
    for (let k = event.first; k < given && event.hasResonances; k++) {
      const code = Math.abs(list.id[k]);
      if (list.status[k] === STATUS.decayed)
        this.showerSystem(k, code === Z_BOSON || code === W_BOSON || code === PHOTON, random);
    }
  }

  private showerSystem(system: number, isFromVector: boolean, random: RandomStream): void {
    const { event, shower, members } = this;
    const { list } = event;
    const { p, tags } = shower;
    shower.size = 0;
    for (let k = event.first; k < list.size; k++) {
      if (event.system[k] !== system || !event.isOutgoing(k)) continue;
      const n = shower.add();
      members[n] = k;
      p[4 * n] = list.e[k];
      p[4 * n + 1] = list.px[k];
      p[4 * n + 2] = list.py[k];
      p[4 * n + 3] = list.pz[k];
      // A resonance must keep the very mass that its daughters have together.
      shower.mass[n] =
        list.status[k] === STATUS.decayed ? Math.sqrt(Math.max(0, dot(p, 4 * n, p, 4 * n))) : Math.abs(list.m[k]);
      shower.id[n] = list.id[k];
      shower.start[n] = event.start[k];
      tags[2 * n] = list.colour[k];
      tags[2 * n + 1] = list.anticolour[k];
    }
    const given = shower.size;
    // A lone pair from leptons radiates over all of its phase space.
    if (isFromVector && given === 2) shower.start[0] = shower.start[1] = Infinity;
    shower.lastTag = event.lastTag;
    shower.run(isFromVector, random);
    event.lastTag = shower.lastTag;
    for (let n = 0; n < shower.size && shower.size > given; n++) {
      const k = n < given ? members[n] : event.add(members[shower.root[n]], 0);
      if (list.status[k] === STATUS.decayed) this.carryDescendants(k, n);
      else list.m[k] = n < given && list.id[k] === shower.id[n] ? list.m[k] : shower.mass[n];
      list.id[k] = shower.id[n];
      list.colour[k] = tags[2 * n];
      list.anticolour[k] = tags[2 * n + 1];
      list.e[k] = p[4 * n];
      list.px[k] = p[4 * n + 1];
      list.py[k] = p[4 * n + 2];
      list.pz[k] = p[4 * n + 3];
    }
  }

  /** Takes a resonance's descendants along to its new momentum and tags, by the Lorentz transformation in the plane of the two momenta. */
  private carryDescendants(resonance: number, n: number): void {
    const { event, vectors: v } = this;
    const { p, tags } = this.shower;
    const { list } = event;
    const columns = [list.e, list.px, list.py, list.pz];
    for (let mu = 0; mu < 4; mu++) {
      v[OLD + mu] = columns[mu][resonance];
      v[NEW + mu] = p[4 * n + mu];
      v[BOTH + mu] = v[OLD + mu] + v[NEW + mu];
    }
    const [both2, old2] = [dot(v, BOTH, v, BOTH), dot(v, OLD, v, OLD)];
    // Rounding leaves the two masses a little apart, so the daughters miss the new momentum by this share of BOTH.
    const slack = (2 * dot(v, BOTH, v, OLD)) / both2 - 1;
    for (let k = resonance + 1; k < list.size; k++) {
      if (!event.isOutgoing(k) || !event.descendsFrom(k, resonance)) continue;
      for (let mu = 0; mu < 4; mu++) v[OWN + mu] = columns[mu][k];
      const share = dot(v, OLD, v, OWN) / old2;
      const reflection = (2 * dot(v, BOTH, v, OWN)) / both2 - slack * share;
      for (let mu = 0; mu < 4; mu++) columns[mu][k] += 2 * share * v[NEW + mu] - reflection * v[BOTH + mu];
      if (list.colour[k] === list.colour[resonance] && list.colour[k] !== 0) list.colour[k] = tags[2 * n];
      if (list.anticolour[k] === list.anticolour[resonance] && list.anticolour[k] !== 0)
        list.anticolour[k] = tags[2 * n + 1];
    }
    this.absorbRounding(resonance);
  }

  /** A light, fast resonance magnifies rounding. What its daughters then miss of its new momentum goes to the hardest descendant. */
  private absorbRounding(resonance: number): void {
    const { event, vectors: v } = this;
    const { e, px, py, pz, status, size } = event.list;
    let hardest = -1;
    for (let k = resonance + 1; k < size; k++) {
      if (status[k] !== STATUS.final || !event.descendsFrom(k, resonance)) continue;
      if (hardest < 0 || e[k] > e[hardest]) hardest = k;
      v[NEW] -= e[k];
      v[NEW + 1] -= px[k];
      v[NEW + 2] -= py[k];
      v[NEW + 3] -= pz[k];
    }
    for (let k = hardest; k > resonance; k = event.system[k]) {
      e[k] += v[NEW];
      px[k] += v[NEW + 1];
      py[k] += v[NEW + 2];
      pz[k] += v[NEW + 3];
    }
  }
}
