// A first contest is most likely in the organiser's own zone. Later ones take the zone of the one before.
const select = document.querySelector("#first-contest [name=timeZone]");
const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
if (select?.value === "UTC" && [...select.options].some(({ value }) => value === own)) select.value = own;
