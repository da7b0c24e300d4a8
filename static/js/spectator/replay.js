// After the close: a slider that shows the standings at any moment of the race.
import { byId, setText } from "../dom.js";
import { seconds, timeOfDay } from "../format.js";
import { _ } from "../i18n.js";
import { Standings } from "../standings.js";
import { pointsAt } from "./curve.js";
import { fetchJson } from "./watch.js";

const STEP_MS = 400;
const STEPS = 100;
// A phone with a wrong date must not squeeze the whole race into a corner of the slider.
const MARGIN_SECONDS = 86_400;

export class Replay {
  #slider = byId("replay-time");
  #curves = null;
  #loading = null;
  #player = null;
  #from = 0;

  constructor(contestId, standings, onChange) {
    Object.assign(this, { contestId, standings, onChange });
    this.#slider.addEventListener("input", () => (this.#pause(), this.#moved()));
    byId("replay-play").addEventListener("click", () => (this.#player ? this.#pause() : this.#play()));
  }

  /** The results have changed, so what was loaded is stale. */
  refresh() {
    const { contest, teams, closed } = this.standings;
    const available = closed && teams.size > 0;
    byId("replay").toggleAttribute("hidden", !available);
    this.#loading = null;
    if (!available) {
      this.#pause();
      this.#slider.value = this.#slider.max;
      return;
    }
    const [opens, closes] = [seconds(contest.openFrom), seconds(contest.openTo)];
    const plausible = (time) => time >= Math.min(opens, closes) - MARGIN_SECONDS && time <= Math.max(opens, closes) + MARGIN_SECONDS;
    const times = [...teams.values()].flatMap((team) => [seconds(team.startDT), team.finishDT ? seconds(team.finishDT) : closes]);
    const known = times.some(plausible) ? times.filter(plausible) : times;
    const ended = this.#ended;
    this.#from = Math.min(...known);
    this.#slider.max = Math.max(1, Math.max(...known) - this.#from);
    if (ended) this.#slider.value = this.#slider.max;
    else this.#moved();
    this.#label();
  }

  /** The standings at the slider's time. At its end they are the results themselves. */
  get shown() {
    if (this.#ended || !this.#curves) return this.standings;
    const time = this.#time;
    const teams = [...this.standings.teams.values()].filter((team) => seconds(team.startDT) <= time).map((team) => {
      if (team.finishDT && seconds(team.finishDT) <= time) return team;
      const status = team.status === "notCompeting" ? team.status : "running";
      return { ...team, status, finishDT: null, penalty: 0, finalScore: pointsAt(this.#curves[team.id] ?? [], time) };
    });
    const then = new Standings();
    then.replace({ ...this.standings, teams, frozenAt: new Date(time * 1000).toISOString() });
    return then;
  }

  get #time() {
    return this.#from + this.#slider.valueAsNumber;
  }

  get #ended() {
    return this.#slider.valueAsNumber >= Number(this.#slider.max);
  }

  #label() {
    const text = this.#ended ? _("Results") : timeOfDay(this.#time * 1000, this.standings.timeZone);
    setText(byId("replay-clock"), text);
    this.#slider.setAttribute("aria-valuetext", text);
  }

  async #moved() {
    this.#label();
    try {
      this.#curves = (await (this.#loading ??= fetchJson(`/contests/${this.contestId}/replay.json`))).curves;
    } catch {
      this.#loading = null;
      this.#pause();
      this.#slider.value = this.#slider.max;
      setText(byId("replay-clock"), _("No connection"));
    }
    this.onChange();
  }

  #play() {
    if (this.#ended) this.#slider.value = 0;
    setText(byId("replay-play"), _("Pause"));
    this.#moved();
    this.#player = setInterval(() => {
      if (!this.#curves) return;
      this.#slider.valueAsNumber += Math.ceil(this.#slider.max / STEPS);
      if (this.#ended) this.#pause();
      this.#moved();
    }, STEP_MS);
  }

  #pause() {
    clearInterval(this.#player);
    this.#player = null;
    setText(byId("replay-play"), _("Replay"));
  }
}
