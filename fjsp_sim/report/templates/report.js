"use strict";
const plan = document.getElementById("plan");
const tip = document.getElementById("tip");
const sections = new Map([[plan.dataset.plan, plan.innerHTML]]);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const planOf = (link) => (link.getAttribute("href") ?? link.href.baseVal).match(/^#plan-(\d+)$/)?.[1];

async function sectionOf(number) {
  const packed = document.getElementById(`packed-${number}`);
  if (!sections.has(number) && packed) {
    const bytes = Uint8Array.from(atob(packed.textContent), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    sections.set(number, await new Response(stream).text());
  }
  return sections.get(number) ?? `<h2 class="plan">Plan ${number}</h2>
    <p>A shop this large leaves room for only some plans here. For this one, run
    <code>fjsp-sim evaluate SCENARIO result.json --plan ${number} --out DIR</code>.</p>`;
}

async function choose(number) {
  plan.innerHTML = await sectionOf(number);
  plan.dataset.plan = number;
  refresh();
}

function refresh() {
  all("#plans a").forEach((link) => link.classList.toggle("chosen", planOf(link) === plan.dataset.plan));
  // A bar too narrow for a name that can be read shows none.
  const boxes = all(".box").map((box) => {
    const name = box.querySelector("text").getComputedTextLength();
    return [box, box.width.baseVal.value < Math.min(name + 4, 30)];
  });
  boxes.forEach(([box, narrow]) => box.classList.toggle("narrow", narrow));
}

function describe(target) {
  const mark = target.closest("[data-job]");
  all(".lit").forEach((each) => each.classList.remove("lit"));
  if (mark) {
    all("[data-job]", plan)
      .filter((each) => each.dataset.job === mark.dataset.job)
      .forEach((each) => each.classList.add("lit"));
    // The title serves where scripts do not run. Here it would be a second tooltip.
    const title = mark.querySelector("title");
    if (title) mark.setAttribute("aria-label", title.textContent);
    title?.remove();
    return mark.getAttribute("aria-label");
  }
  const point = target.closest(".plot a");
  const cells = point && all("#plans tbody tr")[planOf(point) - 1].children;
  const headers = all("#plans thead th").map((header) => header.textContent);
  return cells && [...cells].map((cell, i) => `${headers[i]} ${cell.textContent}`).join("\n");
}

document.addEventListener("mouseover", ({ target }) => {
  tip.textContent = describe(target) ?? "";
  tip.hidden = !tip.textContent;
});

document.addEventListener("mousemove", ({ clientX, clientY }) => {
  const below = clientY + 24 + tip.offsetHeight < innerHeight;
  tip.style.left = `${Math.max(Math.min(clientX + 14, innerWidth - 440), 0)}px`;
  tip.style.top = `${below ? clientY + 24 : clientY - 12 - tip.offsetHeight}px`;
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("#plans a");
  if (link) {
    event.preventDefault();
    choose(planOf(link));
  }
});

document.addEventListener("input", ({ target }) => {
  const chart = target.closest(".gantt").querySelector(".chart");
  const centre = (chart.scrollLeft + chart.clientWidth / 2) / chart.scrollWidth;
  const zoom = 2 ** target.value;
  chart.style.setProperty("--zoom", zoom);
  chart.dataset.ticks = zoom > 11 ? 16 : zoom > 2.5 ? 4 : 1;
  chart.scrollLeft = centre * chart.scrollWidth - chart.clientWidth / 2;
  refresh();
});

addEventListener("resize", refresh);
refresh();
