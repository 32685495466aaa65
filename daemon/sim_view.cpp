#include "sim_view.hpp"

#include <iostream>

#include "terminal.hpp"
#include "text/render.hpp"

namespace signgate::cli {

SimView::SimView(const SimOptions& options)
    : options_(options), drawing_(!options.json && screen().is_terminal) {
  if (drawing_) std::cout << "\x1b[2J\x1b[?25l" << std::flush;
}

SimView::~SimView() {
  if (drawing_) std::cout << "\x1b[?25h\n" << std::flush;
}

void SimView::ready() {
  if (options_.json) say(dump({{"ready", true}}));
  if (!options_.json && !drawing_ && !options_.footer.empty()) say(options_.footer);
}

void SimView::heard(const std::string& bus, ByteView bytes, TimePoint at) const {
  if (options_.json && options_.frames)
    say(dump({{"bus", bus}, {"heard", to_hex(bytes)}, {"at", to_seconds(at.time_since_epoch())}}));
}

void SimView::collect_objections(sim::Wire::Drop& drop) {
  for (const std::string& objection : drop.simulator->take_objections()) {
    if (options_.json) {
      say(dump({{"device", drop.name}, {"objection", objection}}));
    } else {
      remark(drop.name + " objects: " + objection);
    }
  }
}

void SimView::answer(const Result<Json>& answer) {
  if (options_.json) {
    say(dump(answer ? Json{{"answer", *answer}} : Json{{"error", answer.error().message}}));
  } else if (!answer || !answer->is_null()) {
    remark(answer ? dump(*answer) : answer.error().message);
  }
}

void SimView::remark(const std::string& line) {
  if (!drawing_) {
    say(line);
    return;
  }
  remarks_.push_back(line);
  if (remarks_.size() > 3) remarks_.pop_front();
}

void SimView::refresh(const std::vector<sim::Wire::Drop*>& drops) {
  const TimePoint now = Clock::now();
  if (drawing_) return draw(drops, now);
  for (sim::Wire::Drop* drop : drops) report_changes(*drop, now);
}

void SimView::report_changes(sim::Wire::Drop& drop, TimePoint now) {
  std::vector<text::Markup> pages =
      drop.powered ? drop.simulator->pages(now) : std::vector<text::Markup>{};
  if (const auto before = reported_.find(drop.name);
      before != reported_.end() && before->second == pages)
    return;
  Words texts;
  for (const text::Markup& page : pages) {
    texts.push_back(!options_.json && screen().color ? text::colored_text(page)
                                                     : text::plain_text(page));
    if (!options_.json) texts.back() = join(split(texts.back(), '\n'), " / ");
  }
  say(options_.json ? dump({{"device", drop.name},
                            {"pages", texts},
                            {"at", to_seconds(now.time_since_epoch())}})
                    : fmt::format("{}: {}", drop.name, join(texts, "  |  ")));
  reported_[drop.name] = std::move(pages);
}

void SimView::draw(const std::vector<sim::Wire::Drop*>& drops, TimePoint now) {
  const Screen terminal = screen();
  Words below(remarks_.begin(), remarks_.end());
  for (const std::string& line : split(options_.footer, '\n')) below.push_back(line);
  int room = terminal.rows - 1;
  for (const std::string& line : below)
    room -= 1 + static_cast<int>(line.size()) / terminal.columns;

  Words lines;
  for (std::size_t index = 0; index < drops.size(); ++index) {
    const sim::Wire::Drop& drop = *drops[index];
    const text::Panel panel = drop.simulator->panel();
    const text::Markup face = drop.powered ? drop.simulator->face(now) : text::Markup{};
    lines.push_back(fmt::format("{}: {}", drop.name,
                                !drop.powered ? "(no power)"
                                : terminal.color
                                    ? text::colored_text(face)
                                    : join(split(text::plain_text(face), '\n'), " / ")));
    const Words picture = text::draw_in_terminal(
        drop.powered ? drop.simulator->picture(now) : text::Picture(panel.width, panel.height),
        terminal.columns, terminal.color);
    // Where the window is too small for every picture, the rest keep their line of text.
    if (std::cmp_less_equal(lines.size() + picture.size() + drops.size() - index - 1, room))
      lines.insert(lines.end(), picture.begin(), picture.end());
  }
  lines.resize(std::min<std::size_t>(lines.size(), std::max(room, 1)));
  lines.insert(lines.end(), below.begin(), below.end());
  std::string frame = "\x1b[H" + join(lines, "\x1b[K\n") + "\x1b[J";
  if (frame != drawn_) std::cout << frame << std::flush;
  drawn_ = std::move(frame);
}

}  // namespace signgate::cli
