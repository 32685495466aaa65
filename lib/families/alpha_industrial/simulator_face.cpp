// What the simulated sign shows.
#include "families/alpha_industrial/simulator.hpp"
#include "text/panel.hpp"

namespace signgate::alpha_industrial {
namespace {

constexpr Duration network_timeout = 3s;

text::Markup notice(std::string words) {
  return {.lines = {{.spans = {{.text = std::move(words)}}}}};
}

}  // namespace

text::Panel Simulator::panel() const {
  text::Panel panel = model_.panel;
  if (has("narrow_face")) panel.width = panel.width * 2 / 3;
  return panel;
}

void Simulator::draw_call(const text::Span& call, text::Line& line) const {
  const bool is_text = call.text.starts_with('A');
  const int number = *read_digits(call.text.substr(is_text ? 1 : 0));
  if (!is_text) {
    const bool is_signed = call.may_be_negative || has("registers_are_signed");
    const int value =
        is_signed ? static_cast<std::int16_t>(registers_[number]) : registers_[number];
    const bool has_plus = call.may_be_negative && value >= 0 && has("draws_plus_sign");
    return line.append((has_plus ? "+" : "") + text::formatted(call.format, std::to_string(value)),
                       call.style);
  }
  text::Style style = call.style;
  int left = call.number;
  for (ByteView rest = texts_.contains(number) ? ByteView(texts_.at(number)) : "";
       !rest.empty() && left > 0;) {
    if (rest[0] == '\x1C') style.color = static_cast<text::Color>(rest[1] - '1');
    if (rest[0] == '\x07') style.flash = rest[1] == '1';
    if (rest[0] >= ' ') {
      line.append(rest.substr(0, 1), style);
      --left;
    }
    rest.remove_prefix(rest[0] >= ' ' ? 1 : 2);
  }
  if (has("pads_text_variables")) line.append(std::string(left, ' '), style);
}

text::Markup Simulator::message_in(int slot) const {
  if (!memory_.contains(slot))
    return notice(slot == background_slot ? "NO BACKGROUND MESSAGE"
                                          : fmt::format("Message #{:04}", slot));
  text::Markup markup = memory_.at(slot).markup;
  for (text::Line& line : markup.lines) {
    for (const text::Span& span : std::exchange(line.spans, {}))
      span.kind == text::Span::Kind::variable ? draw_call(span, line) : line.append(span);
  }
  return markup;
}

/// The message has a line for each of its mode fields.
std::vector<text::Markup> Simulator::lay_out(text::Markup message) const {
  if (message.lines.size() > 1 && has("ignores_positions")) {
    std::vector<text::Markup> in_turn;
    for (const text::Line& line : message.lines)
      in_turn.push_back({.lines = {line}, .hold = message.hold});
    return in_turn;
  }
  // The last field has the rows that are left.
  text::Panel rest = panel();
  const bool wraps =
      message.lines.size() > 1 ? rest.rows() > 2 : message.position == text::Position::fill;
  if (wraps && !has("no_word_wrap")) {
    rest.height -= 8 * static_cast<int>(message.lines.size() - 1);
    const text::Markup last = text::wrapped({.lines = {message.lines.back()}}, rest);
    message.lines.pop_back();
    append(message.lines, last.lines);
  }
  return {text::fit_to(panel(), message)};
}

std::vector<text::Markup> Simulator::pages(TimePoint now) const {
  if (heartbeat_ && now - last_heard_ > network_timeout) return {notice("No Network Activity")};
  const auto priority_of = [&](int slot) {
    return memory_.contains(slot) ? memory_.at(slot).priority : 0;
  };
  const std::vector<int>& queued = queue_.entries();
  int top = 0;
  for (const int slot : queued) top = std::max(top, priority_of(slot));
  std::vector<text::Markup> pages;
  std::set<int> seen;  // to the eye, a copy only makes a message's turn longer
  for (const int slot :
       queued.empty() && !clock_in_queue_ ? std::vector{background_slot} : queued) {
    if ((!queued.empty() && priority_of(slot) != top) || !seen.insert(slot).second) continue;
    for (text::Markup& page : lay_out(clock_.fill_in(message_in(slot), now)))
      pages.push_back(std::move(page));
  }
  if (clock_in_queue_) pages.push_back(notice(clock_.describe()));
  return pages;
}

}  // namespace signgate::alpha_industrial
