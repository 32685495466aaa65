#include "check/preview.hpp"

#include "text/unicode.hpp"

namespace signgate::check {

namespace {

constexpr std::size_t most_characters = 400;

/// Drawing takes time on the event loop. True if anything was cut.
bool clip(text::Markup& markup) {
  std::size_t left = most_characters;
  bool cut = false;
  for (text::Line& line : markup.lines) {
    for (text::Span& span : line.spans) {
      const std::u32string characters = text::decode(span.text);
      cut = cut || characters.size() > left;
      span.text = text::encode(characters.substr(0, left));
      left -= std::min(left, characters.size());
    }
  }
  return cut;
}

}  // namespace

Preview preview_of(const device::Driver& driver, const text::Markup& markup,
                   const std::map<std::string, std::string>& samples) {
  const device::Context& context = driver.context();
  const text::Markup filled =
      text::with_values(context.lineup.colored(markup), [&](const std::string& name) {
        return samples.contains(name) ? samples.at(name) : context.lineup.display(name);
      });
  text::Markup literal = text::with_clock(filled, local_time(context.wall_clock()));
  const bool cut = clip(literal);
  Preview preview{driver.as_drawn(literal), *driver.panel(), driver.room_for(markup),
                  driver.losses_in(literal)};
  if (cut)
    preview.losses.push_back(
        fmt::format("it is previewed only as far as {} characters", most_characters));
  return preview;
}

}  // namespace signgate::check
