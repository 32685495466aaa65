#include "families/alpha_classic/composer.hpp"

#include "families/alpha_classic/model.hpp"
#include "families/alpha_classic/text_encoder.hpp"
#include "text/unicode.hpp"

namespace signgate::alpha_classic {
namespace {

// An empty run sequence would freeze the last message; this, in the priority file, hides it.
constexpr ByteView blank_page = "\x1B b";

}  // namespace

Composer::Composer(const device::Context& context)
    : wanted_(context.wanted),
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
              .text = text::plain_text(wanted_.resolve({{text::Line{{span}}}}))};
    }
  }
  page = text::fit_to(panel_, page);
  // By a value of usual width: the file must not change with its STRINGs.
  const text::Markup usual = text::with_values(page, [](const std::string&) { return "000"; });
  if (page.lines.size() == 1 && panel_.rows() == 1 &&
      text::width_of(usual.lines[0], panel_) > panel_.width)
    page.lines[0].scroll = true;
  return page;
}

text::Markup Composer::as_drawn(const text::Markup& markup) const {
  text::Markup page = arranged(markup);
  while (encode_page(page, panel_, files()).size() > text_file_size) {
    if (!text::shorten(page)) return {{text::Line{{{.text = "..."}}}}};
  }
  return page;
}

std::size_t Composer::size_of(const text::Markup& markup) const {
  return encode_page(arranged(markup), panel_, files()).size();
}

Content Composer::page_of(std::size_t message) const {
  const device::Message& source = wanted_.messages()[message];
  const text::Markup page = as_drawn(source.markup.value_or(text::Markup{}));
  return {encode_page(page, panel_, files()), {{source.name, page}}};
}

Content Composer::all_winners() const {
  const auto& messages = wanted_.messages();
  std::vector<std::size_t> winners = wanted_.winners();
  // If there is no room for all, it is the oldest that wait.
  std::stable_sort(winners.begin(), winners.end(),
                   [&](auto a, auto b) { return messages[a].activated > messages[b].activated; });
  Content all;
  for (const std::size_t winner : winners) {
    const Content page = page_of(winner);
    if (all.data.size() + page.data.size() > text_file_size) continue;
    all.data += page.data;
    all.pages.push_back(page.pages.front());
  }
  return all;
}

Content Composer::string_content(char label) const {
  const Layout::String& string = *std::find_if(layout_.strings.begin(), layout_.strings.end(),
                                               [&](const auto& it) { return it.label == label; });
  std::u32string value = panel_.charset.fold(wanted_.variables()[string.variable].display());
  // An oversize write would empty the file.
  for (std::string_view mark;; mark = "...") {
    const std::string shown = text::encode(value) + std::string(mark);
    Bytes data = encode_characters(panel_.charset, text::formatted(string.form, shown));
    if (data.size() <= small_file_size) return {.data = std::move(data), .value = shown};
    value.resize(std::min(value.size() - 1, small_file_size));
  }
}

std::vector<FileName> Composer::needed_files() const {
  const std::vector<std::size_t> winners = wanted_.winners();
  const bool priority_file_will_do =
      laid_out_ ? winners.empty() : all_winners().data.size() <= small_file_size;
  if (priority_file_will_do) return {FileName(priority_file)};
  std::vector<FileName> needed;
  if (!laid_out_) needed.push_back({'A', first_label});
  for (const std::size_t winner : laid_out_ ? winners : std::vector<std::size_t>{}) {
    text::any_span(*wanted_.messages()[winner].markup, [&](const text::Span& span) {
      const auto label =
          span.kind == text::Span::Kind::variable ? layout_.string_for(span) : std::nullopt;
      if (label && !contains(needed, FileName{'G', *label})) needed.push_back({'G', *label});
      return false;
    });
    needed.push_back({'A', layout_.texts[winner]});
  }
  needed.emplace_back(run_sequence);
  needed.emplace_back(priority_file);
  return needed;
}

std::vector<FileName> Composer::message_files() const {
  std::vector<FileName> names;
  for (std::size_t index = 0; laid_out_ && index < wanted_.show_index(); ++index)
    names.push_back({'A', layout_.texts[index]});
  return names;
}

Content Composer::content_of(const FileName& file) const {
  if (file[0] == 'G') return string_content(file[1]);
  if (file == run_sequence) {
    Bytes labels;
    for (const std::size_t winner : wanted_.winners())
      labels += laid_out_ ? layout_.texts[winner] : first_label;
    return {"SU" + (laid_out_ && !labels.empty() ? labels : Bytes(1, first_label))};
  }
  if (file != priority_file)
    return laid_out_ ? page_of(layout_.texts.find(file[1])) : all_winners();
  if (wanted_.winners().empty()) return {Bytes(blank_page)};
  Content all = laid_out_ ? Content{} : all_winners();
  return all.data.size() <= small_file_size ? all : Content{};
}

}  // namespace signgate::alpha_classic
