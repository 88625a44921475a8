// Finding a plan by any of its names, and a country by its name or code.

// Letters that Unicode does not take apart into a plain one and an accent.
const PLAIN_LETTERS = { ø: "o", ł: "l", đ: "d", ð: "d", ı: "i", æ: "ae", œ: "oe", ß: "ss", þ: "th" };

// Words that a plan's full name adds to its short one.
const COMMON_WORDS = new Set("the of for and retirement pension system fund plan scheme association board".split(" "));

/** In lower case, without accents or punctuation, and in the singular: "Teachers'" is "teacher". */
function searchWords(text) {
  const plain = text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/\P{ASCII}/gu, (letter) => PLAIN_LETTERS[letter] ?? letter);
  const words = plain.replace(/['’.]/g, "").split(/[^\p{L}\p{N}]+/u).filter(Boolean);
  return words.map((word) => (word.length > 3 ? word.replace(/s$/, "") : word));
}

function findCountry(typed) {
  const wanted = searchWords(typed).join(" ");
  return content.choices.country.find((each) => [each.key, each.name, ...each.aliases].some((name) => searchWords(name).join(" ") === wanted));
}

/** Every plan that has all the words, in any order, with the nearest names first. */
function findPlans(typed) {
  const words = searchWords(typed);
  const telling = words.filter((word) => !COMMON_WORDS.has(word));
  const holds = (text, wanted) => wanted.every((word) => searchWords(text).some((own) => own.includes(word)));
  const isSame = (text) => searchWords(text).sort().join(" ") === [...words].sort().join(" ");
  const nearness = (plan) => {
    const names = [plan.name, ...plan.aliases];
    if ([...names, plan.key].some(isSame)) return 0;
    if (names.some((name) => holds(name, words))) return 1;
    return holds([...names, plan.detail].join(" "), telling.length ? telling : words) ? 2 : null;
  };
  const found = words.length ? content.choices.plan.map((plan) => ({ plan, nearness: nearness(plan) })) : [];
  return found.filter((each) => each.nearness !== null).sort((a, b) => a.nearness - b.nearness).map((each) => each.plan);
}
