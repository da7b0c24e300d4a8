// The teams that this browser follows in one contest.
export class Followed {
  #key;
  #ids = new Set();

  /** `onChange` also hears of changes made in another tab, or on a page that the reader has come back from. */
  constructor(contestId, onChange) {
    this.#key = `nutikas.followed.${contestId}`;
    this.onChange = onChange;
    this.#load();
    const reload = () => (this.#load(), onChange());
    addEventListener("storage", ({ key }) => key === this.#key && reload());
    addEventListener("pageshow", ({ persisted }) => persisted && reload());
  }

  has = (teamId) => this.#ids.has(teamId);

  get size() {
    return this.#ids.size;
  }

  toggle(teamId) {
    if (!this.#ids.delete(teamId)) this.#ids.add(teamId);
    try {
      localStorage.setItem(this.#key, JSON.stringify([...this.#ids]));
    } catch {
      // Where storage is refused, the choice lasts as long as the page.
    }
    this.onChange();
  }

  #load() {
    try {
      this.#ids = new Set(JSON.parse(localStorage.getItem(this.#key)));
    } catch {
      // Storage that is refused or unreadable follows nobody.
    }
  }
}
