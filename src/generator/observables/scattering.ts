import { BreitFrame } from './breit-frame.js';
import { copy, dot, MomentumList, spatialLength } from './four-vectors.js';

/** An event of lepton-hadron scattering. All its final leptons and neutrinos together count as the scattered lepton. */
export class Scattering {
  /** In the laboratory: the scattered lepton, the boson, and what the final state has left of the hadron. */
  readonly lepton = new Float64Array(4);
  readonly q = new Float64Array(4);
  readonly remnant = new Float64Array(4);
  /** Q² and W² in GeV², Bjorken's x, the inelasticity, and the hadron's share that is in the final state. */
  q2 = 0.5;
  w2 = 0.5;
  x = 0.5;
  y = 0.5;
  xi = 0.5;
  /** The cosine of the lepton's angle to the hadron beam. */
  cosine = 0.5;
  private readonly others = new MomentumList();
  private readonly hemisphere = new MomentumList();
  private readonly frame = new BreitFrame();
  private isAimed = false;
  private hasEntered = false;

  /** `hadron` says which of the two `beams` is one. */
  constructor(
    private readonly beams: Float64Array,
    readonly hadron: number,
  ) {}

  /** The particles of `final` whose `kinds` have one of the bits `leptons` are leptons. */
  load(final: MomentumList, kinds: readonly number[], leptons: number): void {
    const { beams, lepton, q, others } = this;
    const [hadron, incoming] = [4 * this.hadron, 4 - 4 * this.hadron];
    let struck = 0;
    lepton[0] = lepton[1] = lepton[2] = lepton[3] = others.count = 0;
    for (let k = 0; k < final.count; k++) {
      struck += dot(final.p, 4 * k, beams, incoming);
      if (kinds[k] & leptons) for (let mu = 0; mu < 4; mu++) lepton[mu] += final.p[4 * k + mu];
      else others.push(final.p, 4 * k);
    }
    for (let mu = 0; mu < 4; mu++) q[mu] = beams[incoming + mu] - lepton[mu];
    const transfer = dot(beams, hadron, q, 0);
    this.q2 = -dot(q, 0, q, 0);
    this.x = this.q2 / (2 * transfer);
    this.y = transfer / dot(beams, 0, beams, 4);
    this.w2 = dot(beams, hadron, beams, hadron) + 2 * transfer - this.q2;
    this.xi = (struck - dot(beams, incoming, beams, incoming)) / dot(beams, 0, beams, 4);
    this.cosine = (Math.sign(beams[hadron + 3]) * lepton[3]) / spatialLength(lepton, 0);
    copy(beams, hadron, this.remnant, 0);
    for (let mu = 0; mu < 4; mu++) this.remnant[mu] *= Math.max(Number.EPSILON, 1 - this.xi);
    this.isAimed = this.hasEntered = false;
  }

  get breit(): BreitFrame {
    if (!this.isAimed) this.frame.aim(this.beams, this.hadron, this.q);
    this.isAimed = true;
    return this.frame;
  }

  /** All but the leptons, in the Breit frame. */
  get hadrons(): MomentumList {
    const { others } = this;
    for (let k = 0; !this.hasEntered && k < others.count; k++) this.breit.enter(others.p, 4 * k);
    this.hasEntered = true;
    return others;
  }

  /** Those of them with pz < 0. */
  get current(): MomentumList {
    const { hadrons, hemisphere } = this;
    hemisphere.count = 0;
    for (let k = 0; k < hadrons.count; k++) if (hadrons.p[4 * k + 3] < 0) hemisphere.push(hadrons.p, 4 * k);
    return hemisphere;
  }
}
