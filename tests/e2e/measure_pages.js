// Lays out each of `pages` in a frame, and writes what is wrong with them into the document.

function overlap(a, b) {
  return Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
         Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
}

function faultsOfFigure(svg) {
  const faults = [];
  const outer = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll("text")].map(
      text => ({words: text.textContent, box: text.getBoundingClientRect()}));
  texts.forEach(({words, box}, i) => {
    if (box.left < outer.left || box.right > outer.right || box.top < outer.top ||
        box.bottom > outer.bottom) faults.push(`"${words}" is cut off`);
    for (const other of texts.slice(0, i)) {
      if (overlap(box, other.box)) faults.push(`"${words}" overlaps "${other.words}"`);
    }
  });
  if (svg.querySelectorAll(".y-ticks text").length < 2) faults.push("too few ticks");
  const data = svg.querySelector(".data").getBBox();
  if (data.width + data.height === 0) faults.push("nothing is drawn");
  return faults.map(fault => `${svg.getAttribute("aria-label")}: ${fault}`);
}

function measure(html) {
  const frame = document.body.appendChild(document.createElement("iframe"));
  frame.style = "width: 1200px; height: 800px";
  const page = frame.contentDocument;
  page.write(html);
  page.close();
  const figures = [...page.querySelectorAll("svg")];
  const faults = figures.flatMap(faultsOfFigure);
  if (page.documentElement.scrollWidth > 1200) faults.push("the page scrolls sideways");
  for (const element of page.querySelectorAll("script, iframe, object, [src], [href]")) {
    if (element.getAttribute("href") !== "data:,") faults.push(`it holds ${element.outerHTML}`);
  }
  const found = {
    faults,
    title: page.querySelector("h1").textContent,
    figures: figures.map(svg => svg.getAttribute("aria-label")),
    rows: page.querySelectorAll("details tbody tr").length,
    height: page.documentElement.scrollHeight,
  };
  frame.remove();
  return found;
}

const results = Object.entries(pages).map(([name, html]) => [name, measure(html)]);
document.body.textContent = `<<${JSON.stringify(Object.fromEntries(results))}>>`;
