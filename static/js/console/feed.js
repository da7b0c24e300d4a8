// The marking feed: newest first, with a filter by team and a pause that loses nothing.
import { arrange, byId, el, flash, setText } from "../dom.js";
import { timeOfDay } from "../format.js";
import { _, ngettext } from "../i18n.js";
import { markingResult } from "../rogaine.js";

const LENGTH = 200;
const FLAGS = {
  clock: _("Wrong clock"),
  delayed: _("Delayed"),
  far: _("Far away"),
  fast: _("Too fast"),
  beforeOpening: _("Before the opening"),
  late: _("Arrived late"),
  afterReveal: _("After the reveal"),
  outsideRace: _("Outside the race"),
};
const SOURCES = { gps: _("Phone's GPS"), tracker: _("Tracker"), track: _("GPS track") };

export class Feed {
  // Oldest first. A paused feed goes on collecting, and only stops drawing.
  #markings = [];
  #rows = new WeakMap();
  #unseen = 0;
  #paused = false;
  #filter = byId("team");
  #pause = byId("pause");

  constructor(section) {
    this.section = section;
    this.home = `/organiser/contests/${section.dataset.contest}`;
    this.timeZone = section.dataset.zone;
    this.#pause.hidden = false;
    this.#pause.addEventListener("click", () => this.#setPaused(!this.#paused));
    this.#filter.addEventListener("change", () => {
      const url = new URL(location.href);
      if (this.#filter.value) url.searchParams.set("teamId", this.#filter.value);
      else url.searchParams.delete("teamId");
      history.replaceState(null, "", url);
      this.#markings = this.#markings.filter((marking) => this.#wanted(marking));
      this.#setPaused(false);
      this.#load();
    });
  }

  get url() {
    return `${this.home}/markings.json?pageSize=100&teamId=${this.#filter.value}`;
  }

  showTeams(teams) {
    const chosen = this.#filter.value;
    const [all, ...old] = this.#filter.options;
    const options = new Map(old.map((option) => [option.value, option]));
    const wanted = teams.toSorted((one, other) => one.number - other.number).map((team) => {
      const option = options.get(team.id) ?? el("option", { value: team.id });
      setText(option, `${team.number} · ${team.name}`);
      return option;
    });
    arrange(this.#filter, [all, ...wanted]);
    this.#filter.value = teams.some((team) => team.id === chosen) ? chosen : "";
  }

  /** Takes a snapshot's markings. They may hold too few of one team's, so those are fetched. */
  replace(markings) {
    if (this.#filter.value) this.#load();
    else this.#set(markings);
  }

  /** Takes a reply from `url`. */
  showPage({ items }) {
    this.#set(items.toReversed());
  }

  add(markings) {
    const known = new Set(this.#markings.map(({ id }) => id));
    const fresh = markings.filter((marking) => this.#wanted(marking) && !known.has(marking.id));
    this.#markings = [...this.#markings, ...fresh].slice(-LENGTH);
    this.#unseen += fresh.length;
    this.#draw();
    if (!this.#paused) for (const marking of fresh.slice(-20)) flash(this.#row(marking));
  }

  #wanted(marking) {
    return !this.#filter.value || marking.teamId === this.#filter.value;
  }

  #set(markings) {
    this.#markings = markings.slice(-LENGTH);
    this.#draw();
  }

  async #load() {
    const { url } = this;
    const before = new Set(this.#markings);
    const page = await fetch(url).then((reply) => reply.json()).catch(() => null);
    if (!page?.items || url !== this.url) return;
    const meanwhile = this.#markings.filter((marking) => !before.has(marking));
    this.showPage(page);
    this.add(meanwhile);
  }

  #setPaused(paused) {
    this.#paused = paused;
    this.#pause.ariaPressed = String(paused);
    this.#draw();
  }

  #draw() {
    if (this.#paused) {
      const waiting = ngettext("Resume (%(num)d new)", "Resume (%(num)d new)", this.#unseen);
      return setText(this.#pause, this.#unseen ? waiting : _("Resume"));
    }
    this.#unseen = 0;
    setText(this.#pause, _("Pause"));
    arrange(this.section.querySelector("tbody"), this.#markings.map((marking) => this.#row(marking)).reverse());
    this.section.querySelector("table").hidden = !this.#markings.length;
    this.section.querySelector(".empty").hidden = this.#markings.length > 0;
  }

  #row(marking) {
    if (!this.#rows.has(marking)) {
      const flags = marking.flags.filter((flag) => flag !== "oneMember").map((flag) => el("span", { class: flag === "late" ? "badge" : "badge bad" }, FLAGS[flag] ?? flag));
      if (SOURCES[marking.source]) flags.push(el("span", { class: "badge" }, SOURCES[marking.source]));
      const team = el("a", { class: "team-link", href: `${this.home}/teams/${marking.teamId}` }, marking.teamName);
      const code = el("a", { class: "control", href: `${this.home}/markings/${marking.id}` }, marking.checkPointCPCode);
      const row = el(
        "tr",
        {},
        el("td", { class: "when" }, timeOfDay(marking.dt, this.timeZone)),
        el("th", { class: "who", scope: "row" }, team, ...flags),
        el("td", { class: "where" }, code),
        el("td", { class: "number" }, markingResult(marking)),
        el("td", { class: "position" }, marking.lat && marking.lon ? `${marking.lat}, ${marking.lon}` : ""),
      );
      this.#rows.set(marking, row);
    }
    return this.#rows.get(marking);
  }
}
