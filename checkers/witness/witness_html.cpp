#include <bhat/text.hpp>
#include <bhat/witness_html.hpp>
#include <bhat/witness_text.hpp>

#include <fmt/format.h>

#include <algorithm>

#include "witness/timeline.hpp"

namespace bhat {
namespace {

constexpr std::string_view kPageStyle = R"(
:root{color-scheme:light dark;--ink:#1c2430;--soft:#5b6676;--line:#d5dae1;--bar:#dce8f8;--edge:#4573b3;--bad:#b3261e;--badbar:#fbe0dd}
@media(prefers-color-scheme:dark){:root{--ink:#e4e8ee;--soft:#9aa5b4;--line:#39414d;--bar:#22354f;--edge:#7ba7e6;--bad:#ff8f85;--badbar:#532420}}
body{font:16px/1.5 system-ui,sans-serif;color:var(--ink);max-width:70rem;margin:2rem auto;padding:0 1rem}
h1{font-size:1.3rem;margin:0;overflow-wrap:anywhere}.soft{color:var(--soft)}.sentence{font-size:1.1rem}
.scroll{overflow-x:auto}.lanes{display:grid;row-gap:6px;padding:6px 0;font-size:14px}
.thread{grid-column:1;padding:4px 12px 4px 0;white-space:nowrap;color:var(--soft)}
.rule{grid-column:1/-1;border-top:1px solid var(--line)}
.tick{border-left:1px dotted var(--line);grid-row-start:1}.stamp{font-size:11px;color:var(--soft);padding-left:3px}
.op{background:var(--bar);border:1px solid var(--edge);border-radius:4px;padding:3px 8px;white-space:nowrap;z-index:1}
.pending{border-right-style:dashed;border-radius:4px 0 0 4px}
.culprit{background:var(--badbar);border:2px solid var(--bad);font-weight:600}
)";

// A grid with a column for each stamp. A bar covers the columns of both its stamps, so that equal stamps are
// seen to overlap. Operations of one thread that overlap each other go on further rows of its lane.
std::string lanes_html(const witness::Timeline& timeline) {
  std::vector<std::string> threads;
  for (const witness::Bar& bar : timeline.bars) {
    if (std::ranges::count(threads, bar.thread) == 0) threads.push_back(bar.thread);
  }
  std::ranges::sort(threads, {}, [](const std::string& thread) { return std::pair(thread.size(), thread); });

  std::string cells;
  std::size_t row = 2;
  for (const std::string& thread : threads) {
    cells += fmt::format(
        "<div class=rule style='grid-row:{}'></div><div class=thread style='grid-row:{}'>thread {}</div>\n",
        row, row + 1, in_markup(thread));
    std::vector<std::size_t> free_from;
    for (const witness::Bar& bar : timeline.bars) {
      if (bar.thread != thread) continue;
      const std::size_t level =
          std::ranges::find_if(free_from, [&](std::size_t step) { return step <= bar.from; }) -
          free_from.begin();
      free_from.resize(std::max(free_from.size(), level + 1));
      free_from[level] = bar.to + 1;
      cells +=
          fmt::format("<div class='op{}{}' style='grid-area:{}/{}/auto/{}' title='{} to {}'>{}{}{}</div>\n",
                      bar.culprit ? " culprit" : "", bar.pending ? " pending" : "", row + 1 + level,
                      bar.from + 2, bar.to + 3, bar.begin, bar.end, bar.culprit ? "✗ " : "",
                      in_markup(bar.label), bar.pending ? " (never returned)" : "");
    }
    row += 1 + free_from.size();
  }
  for (std::size_t step = 0; step < timeline.stamps.size(); ++step) {
    cells += fmt::format("<div class='tick stamp' style='grid-column:{};grid-row-end:{}'>{}</div>\n",
                         step + 2, row, timeline.stamps[step]);
  }
  return fmt::format(
      "<div class=scroll><div class=lanes style='grid-template:1.2rem/max-content "
      "repeat({},1fr)'>\n{}</div></div>\n",
      timeline.stamps.size(), cells);
}

std::string witness_html(const Witness& witness) {
  const witness::Timeline timeline = witness::lay_out(witness, 300);
  std::string html = fmt::format("<p class=sentence>{}</p>\n", in_markup(witness.sentence));
  if (!timeline.bars.empty()) html += lanes_html(timeline);
  if (const std::string note = witness::shared_stamps(witness); !note.empty())
    html += fmt::format("<p>{}</p>\n", in_markup(note));
  if (witness.possible) html += fmt::format("<p>{}</p>\n", in_markup(witness::possible_values(witness)));
  return html +
         fmt::format("<p class=soft>Each column is one stamp: the picture shows order, not duration.{}</p>\n",
                     timeline.left_out > 0
                         ? fmt::format(" {} more operations of the witness are not drawn.", timeline.left_out)
                         : "");
}

}  // namespace

std::string draw_page(const Verdict& verdict, std::string_view title, std::string_view details) {
  const std::string heading = in_markup(fmt::format("{}: {}", title, headline(verdict)));
  std::string body;
  if (const Violation* violation = verdict.violation()) body = witness_html(violation->witness);
  if (verdict.outcome() == Outcome::inconclusive)
    body = fmt::format("<p>No verdict: {}.</p>\n", in_markup(verdict.reason()));
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=en><meta charset=utf-8><meta name=viewport content='width=device-width'>\n"
      "<title>{0}</title>\n<style>{1}</style>\n<h1>{0}</h1>\n<div class=soft>{2}</div>\n{3}</html>\n",
      heading, kPageStyle, in_markup(details), body);
}

}  // namespace bhat
