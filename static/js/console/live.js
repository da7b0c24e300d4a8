// The organiser's live page.
import { byId } from "../dom.js";
import { connect } from "../live.js";
import { Standings } from "../standings.js";
import { Feed } from "./feed.js";

const standings = new Standings();
const feed = new Feed(byId("feed"));

connect({
  path: `/ws/organiser/contests/${byId("feed").dataset.contest}`,
  onFrame(frame) {
    standings.apply(frame);
    feed.timeZone = standings.timeZone;
    if (frame.type === "snapshot" || frame.data?.teams?.some((team) => team.name)) {
      feed.showTeams([...standings.teams.values()]);
    }
    if (frame.type === "snapshot") feed.replace(frame.data.markings);
    if (frame.type === "update") feed.add(frame.data.markings);
  },
  pollUrl: () => feed.url,
  onPoll: (page) => feed.showPage(page),
});
