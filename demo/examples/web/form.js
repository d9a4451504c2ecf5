// Ties the form of index.html to the elements, both ways.

/** @param {string} selector @returns {any} */
const find = (selector) => document.querySelector(selector);

async function start() {
  const view = find("volumex-view"),
    slice = find("volumex-slice-view"),
    form = find("form");
  const [volume] = (await view.scene.loaded).volumes;
  // Each field is named after a property of one of these.
  const owners = { highlightedLabel: volume, surroundings: volume, azimuth: view, plane: slice };

  for (const id of volume.labels) form.highlightedLabel.add(new Option(volume.labelName(id), id));
  for (const [name, owner] of Object.entries(owners)) {
    const show = () => (form[name].value = owner[name]);
    form[name].addEventListener("input", () => (owner[name] = form[name].value));
    owner.addEventListener("change", show);
    show();
  }

  // It bubbles from both views.
  document.addEventListener("picked", (event) => {
    const { position } = /** @type {CustomEvent} */ (event).detail;
    find("output").textContent = view.scene.describe(position);
  });
  form.save.addEventListener("click", async () => {
    const link = document.createElement("a");
    link.href = await view.capture(1600, 1200);
    link.download = "head.png";
    link.click();
  });
}

start();
