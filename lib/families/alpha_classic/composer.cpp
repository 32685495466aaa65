#include "families/alpha_classic/composer.hpp"

#include "families/alpha_classic/model.hpp"
#include "families/alpha_classic/text_encoder.hpp"
#include "text/font.hpp"
#include "text/unicode.hpp"

namespace signgate::alpha_classic {
namespace {

// An empty run sequence would freeze the last message; this, in the priority file, hides it.
constexpr ByteView blank_page = "\x1B b";

}  // namespace

Composer::Composer(const device::Context& context)
    : config_(context.config),
      lineup_(context.lineup),
      hold_(std::chrono::round<std::chrono::seconds>(context.config.rotate_every)),
      panel_(panel_of(context.config)),
      layout_(layout_of(context.config)),
      laid_out_(may_lay_out(context.config)) {}

text::Markup Composer::arranged(const text::Markup& markup) const {
  text::Markup page = markup;
  page.hold = page.hold.value_or(hold_);
  for (text::Line& line : page.lines) {
    for (text::Span& span : line.spans) {
      if (span.kind != text::Span::Kind::variable || files().string_for(span)) continue;
      span = {.style = span.style,
              .text = text::plain_text(lineup_.resolve({{text::Line{{span}}}}))};
    }
  }
  page = text::fit_to(panel_, page);
  const auto is_tall = [](const text::Span& span) { return text::height_of(span.style.font) > 7; };
  if (panel_.rows() == 2 && text::any_span(page, is_tall)) page.position = text::Position::middle;
  // By a value of usual width: the file must not change with its STRINGs.
  const text::Markup usual = text::with_values(page, [](const std::string&) { return "000"; });
  if (page.lines.size() == 1 && panel_.rows() == 1 &&
      text::width_of(usual.lines[0], panel_) > panel_.width)
    page.lines[0].scroll = true;
  return page;
}

text::Markup Composer::as_drawn(const text::Markup& markup) const {
  text::Markup page = arranged(markup);
  while (encode_page(page, panel_, files()).size() > room()) {
    if (!text::shorten(page)) return {{text::Line{{{.text = "..."}}}}};
  }
  return page;
}

std::size_t Composer::size_of(const text::Markup& markup) const {
  return encode_page(arranged(markup), panel_, files()).size();
}

Content Composer::content_of(const device::Page& source) const {
  const text::Markup page = as_drawn(*source.markup);
  return {encode_page(page, panel_, files()),
          {{source.id, page}},
          "",
          page != arranged(*source.markup)};
}

Content Composer::text_file(char label) const {
  const std::size_t place = layout_.texts.find(label);
  for (const device::Page& page : lineup_.pages()) {
    if (page.place == place) return content_of(page);
  }
  const config::Message& message = config_.messages.at(place);
  return content_of({message.name, std::make_shared<const text::Markup>(*message.markup)});
}

std::size_t Composer::room() const {
  return laid_out_ ? text_file_size : std::clamp(first_file_room_, small_file_size, text_file_size);
}

std::optional<Duration> Composer::batch_time() const {
  const std::size_t shown = laid_out_ ? 0 : all_winners().pages.size();
  return shown > 0 && shown < lineup_.winners().size()
             ? std::optional(hold_ * static_cast<int>(shown))
             : std::nullopt;
}

void Composer::next_batch() {
  batch_start_ += all_winners().pages.size();
  if (batch_start_ >= lineup_.winners().size()) batch_start_ = 0;
}

Content Composer::all_winners() const {
  std::vector<device::Page> winners(lineup_.winners().begin(), lineup_.winners().end());
  // The newest come first.
  std::sort(winners.begin(), winners.end(),
            [](const device::Page& a, const device::Page& b) { return a.since > b.since; });
  Content all;
  for (std::size_t at = batch_start_ < winners.size() ? batch_start_ : 0; at < winners.size();
       ++at) {
    const Content page = content_of(winners[at]);
    if (all.data.size() + page.data.size() > room()) break;
    all.was_cut = all.was_cut || page.was_cut;
    all.data += page.data;
    all.pages.push_back(page.pages.front());
  }
  return all;
}

Content Composer::string_content(char label) const {
  const Layout::String& string = *std::find_if(layout_.strings.begin(), layout_.strings.end(),
                                               [&](const auto& it) { return it.label == label; });
  text::Markup words{{text::Line{
      {{.text = text::encode(panel_.charset.fold(lineup_.display(string.variable)))}}}}};
  std::string& shown = words.lines[0].spans[0].text;
  // An oversize write would empty the file.
  for (bool cut = false;; cut = true) {
    Bytes data = encode_characters(panel_.charset, text::formatted(string.form, shown));
    if (data.size() <= small_file_size)
      return {.data = std::move(data), .value = shown, .was_cut = cut};
    if (!text::shorten(words)) shown = "...";
  }
}

std::vector<FileName> Composer::needed_files() const {
  const std::span<const device::Page> winners = lineup_.winners();
  const bool priority_file_will_do =
      laid_out_ ? winners.empty() : all_winners().data.size() <= small_file_size;
  if (priority_file_will_do) return {FileName(priority_file)};
  std::vector<FileName> needed;
  if (!laid_out_) needed.push_back({'A', first_label});
  for (const device::Page& winner : winners.first(laid_out_ ? winners.size() : 0)) {
    text::any_span(*winner.markup, [&](const text::Span& span) {
      const auto label =
          span.kind == text::Span::Kind::variable ? layout_.string_for(span) : std::nullopt;
      if (label && !contains(needed, FileName{'G', *label})) needed.push_back({'G', *label});
      return false;
    });
    needed.push_back({'A', layout_.texts[winner.place]});
  }
  needed.emplace_back(run_sequence);
  needed.emplace_back(priority_file);
  return needed;
}

std::vector<FileName> Composer::message_files() const {
  std::vector<FileName> names;
  for (std::size_t index = 0; laid_out_ && index < config_.messages.size(); ++index)
    names.push_back({'A', layout_.texts[index]});
  return names;
}

Content Composer::content_of(const FileName& file) const {
  if (file[0] == 'G') return string_content(file[1]);
  if (file == run_sequence) {
    Bytes labels;
    for (const device::Page& winner : lineup_.winners())
      labels += laid_out_ ? layout_.texts[winner.place] : first_label;
    return {"SU" + (laid_out_ && !labels.empty() ? labels : Bytes(1, first_label))};
  }
  if (file != priority_file) return laid_out_ ? text_file(file[1]) : all_winners();
  if (lineup_.winners().empty()) return {Bytes(blank_page)};
  Content all = laid_out_ ? Content{} : all_winners();
  return all.data.size() <= small_file_size ? all : Content{};
}

}  // namespace signgate::alpha_classic
