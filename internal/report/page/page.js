"use strict";

// More names than this are of no help in choosing.
const MAX_SUGGESTIONS = 8;

const byId = (id) => document.getElementById(id);

// element makes an element. Strings among its children become text, and never markup.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

// isolated keeps a name that is written from right to left from reordering the words around it.
const isolated = (name) => element("bdi", "", name);

// fold lets a search pass over case, accents and spacing.
function fold(name) {
  return name.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase().replace(/\s+/g, " ").trim();
}

// describePerson builds what the template "person" does. The type index in people.go describes the data.
function describePerson(person, texts) {
  const card = element("article", "", element("h3", "", isolated(person.name)));
  for (const [institute, choice] of person.places ?? []) {
    card.append(element("p", "place", "Placed at ", isolated(texts[institute]), `, their ${texts[choice]}.`));
  }
  if (texts[person.remark]) {
    card.append(element("p", "", texts[person.remark]));
  }
  for (const [institute, otherwise, ...clauses] of person.reasons ?? []) {
    card.append(element("h4", "", "Why not ", isolated(texts[institute]), "?"));
    card.append(element("p", "why", clauses.map((k) => texts[k]).join("")));
    if (texts[otherwise]) {
      card.append(element("p", "note", texts[otherwise]));
    }
  }
  return card;
}

// search returns those whose names hold every word typed, and the one person meant if there is no doubt.
function search(people, typed) {
  const key = fold(typed);
  const words = key.split(" ");
  const matches = key ? people.filter((person) => words.every((word) => person.key.includes(word))) : [];
  const exact = people.filter((person) => person.name === typed);
  const alike = matches.filter((person) => person.key === key);
  const meant = [exact, alike, matches].find((found) => found.length === 1)?.[0];
  return { meant, others: matches.filter((person) => person !== meant) };
}

function describeSearch(typed, meant, others) {
  if (others.length === 0) {
    return meant || !typed.trim() ? "" : "No name on this page matches.";
  }
  const names = others.length === 1 ? "name matches" : "names match";
  const shown = others.length > MAX_SUGGESTIONS ? `; here are the first ${MAX_SUGGESTIONS}` : "";
  return `${others.length.toLocaleString("en-GB")} ${meant ? "more " : ""}${names}${shown}:`;
}

function setUpSearch() {
  const { people, texts } = JSON.parse(byId("index").textContent);
  for (const person of people) {
    person.key = fold(person.name);
  }
  const input = byId("name");

  function suggest(person) {
    const button = element("button", "", isolated(person.name));
    button.addEventListener("click", () => {
      input.value = person.name;
      input.focus();
      update();
    });
    return button;
  }

  function update() {
    const { meant, others } = search(people, input.value);
    byId("found").textContent = describeSearch(input.value, meant, others);
    byId("suggestions").replaceChildren(...others.slice(0, MAX_SUGGESTIONS).map(suggest));
    byId("person").replaceChildren(meant ? describePerson(meant, texts) : "");
  }

  input.addEventListener("input", update);
  byId("search").hidden = false;
}

// cutBin moves the line through one bin, and names the one who has the seat in the outcome.
function cutBin(bin, alpha, outcome) {
  for (const item of bin.querySelectorAll(".item")) {
    const held = Number(item.dataset.first) <= outcome && outcome < Number(item.dataset.end);
    item.classList.toggle("held", held);
    if (held) {
      bin.querySelector(".holder").textContent = item.querySelector("title").textContent;
    }
  }
  const line = bin.querySelector("line");
  line.setAttribute("x1", `${100 * alpha}%`);
  line.setAttribute("x2", `${100 * alpha}%`);
}

function setUpSlider() {
  const outcomes = JSON.parse(byId("outcomes").textContent);
  const slider = byId("alpha");
  let current = Number(slider.dataset.cut);

  function cut(alpha, outcome) {
    current = outcome;
    const status = `At alpha = ${Number(alpha.toPrecision(6))}: allocation ${outcome + 1} of ${outcomes.length}, ` +
      `which has a chance of ${outcomes[outcome].chance}.`;
    byId("cut").textContent = status;
    slider.value = alpha;
    slider.setAttribute("aria-valuetext", status);
    for (const bin of document.querySelectorAll(".bin")) {
      cutBin(bin, alpha, outcome);
    }
  }

  // The buttons also reach an outcome that is narrower than a step of the slider.
  function step(by) {
    const outcome = (current + by + outcomes.length) % outcomes.length;
    const end = outcomes[outcome + 1]?.from ?? 1;
    cut((outcomes[outcome].from + end) / 2, outcome);
  }

  slider.addEventListener("input", () => {
    // Alpha stays below 1.
    const alpha = Math.min(slider.valueAsNumber, 0.999);
    cut(alpha, outcomes.findLastIndex((outcome) => outcome.from <= alpha));
  });
  byId("previous").addEventListener("click", () => step(-1));
  byId("next").addEventListener("click", () => step(1));
  byId("slider").hidden = false;
}

if (byId("people")) {
  setUpSearch();
}
if (byId("bins")) {
  setUpSlider();
}
