#include "families/alpha_classic/composer.hpp"

#include "families/alpha_classic/codec.hpp"
#include "text/columns.hpp"
#include "text/panel.hpp"
#include "text/unicode.hpp"

namespace signgate::alpha_classic {
namespace {

// An empty run sequence would freeze the last message; this takes its place.
constexpr ByteView blank_page = "\x1B b";

}  // namespace

Composer::Composer(const config::Device& config, const device::Lineup& lineup)
    : config_(config),
      lineup_(lineup),
      hold_(std::chrono::round<std::chrono::seconds>(config.rotate_every)),
      panel_(panel_of(config)),
      layout_(layout_of(config)),
      laid_out_(may_lay_out(config)),
      wide_(wide_code_of(config)),
      longest_(options_of(config).longest_message.value_or(text_file_size)) {
  for (std::size_t index = 0; laid_out_ && index + 1 < layout_.texts.size(); ++index) {
    const text::Markup markup = config_.messages[index].markup.value_or(text::Markup{});
    const bool holds_values =
        text::has_tabs(markup) || text::any_span(markup, [&](const text::Span& span) {
          return span.kind == text::Span::Kind::variable &&
                 (!layout_.string_for(span) ||
                  config.variables[index_named(config.variables, span.text).value()].colors);
        });
    layout_.size_text(layout_.texts[index], size_of(markup) + (holds_values ? 32 : 0));
  }
}

text::Markup Composer::arranged(const text::Markup& markup) const {
  text::Markup page = lineup_.colored(markup);
  page.hold = page.hold.value_or(hold_);
  if (text::has_tabs(page)) {
    const auto value_of = [&](const std::string& name) { return lineup_.display(name); };
    page = text::laid_out(text::fit_to(panel_, page), panel_, {value_of, text::format_of_call});
    page.lines[0].align = text::Align::left;
  }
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
  // A page has one mode field, which gives all its lines one alignment, and a scroll or an effect.
  const bool scrolls =
      page.effect.empty() && std::ranges::any_of(page.lines, std::mem_fn(&text::Line::scroll));
  for (text::Line& line : page.lines) {
    line.align = page.lines[0].align;
    line.scroll = scrolls;
  }
  return page;
}

text::Markup Composer::as_drawn(const text::Markup& markup, char label) const {
  text::Markup page = arranged(markup);
  while (encode_page(page, panel_, files(), wide_).size() > room_in(label, 'A')) {
    if (!text::shorten(page)) return {{text::Line{{{.text = "..."}}}}};
  }
  return page;
}

std::size_t Composer::size_of(const text::Markup& markup) const {
  return encode_page(arranged(markup), panel_, files(), wide_).size();
}

Bytes Composer::page_of_literals(const text::Markup& words) const {
  return encode_page(arranged(words), panel_, no_layout_, wide_);
}

Content Composer::content_of(const device::Page& source, char label) const {
  const text::Markup page = as_drawn(*source.markup, label);
  return {encode_page(page, panel_, files(), wide_),
          {{source.id, page}},
          "",
          page != arranged(*source.markup)};
}

Content Composer::text_file(char label) const {
  if (label == first_label) {
    const Content notices = shared_file();
    return notices.pages.empty() ? Content{Bytes(blank_page)} : notices;
  }
  for (const device::Page& page : lineup_.pages()) {
    if (layout_.label_of(page) == label) return content_of(page, label);
  }
  const std::size_t place = layout_.texts.find(label);
  if (place >= config_.messages.size()) return {Bytes(blank_page)};
  const config::Message& message = config_.messages.at(place);
  return content_of({message.name, std::make_shared<const text::Markup>(*message.markup)}, label);
}

std::size_t Composer::room_in(char label, char type) const {
  const std::size_t most = type == 'A' ? longest_ : small_file_size;
  const std::size_t size = directory_.empty() ? most : size_in(directory_, label, type).value_or(0);
  // Without the layout there is the priority file too.
  return std::min(laid_out_ ? size : std::max(size, small_file_size), most);
}

double Composer::share_of(const device::Page& page) const {
  if (!shares_file(page)) return 0;
  return static_cast<double>(content_of(page, first_label).data.size()) /
         static_cast<double>(room());
}

Content Composer::shared_file() const {
  Content all;
  for (const device::Page& winner : lineup_.winners()) {
    if (!shares_file(winner)) continue;
    const Content page = content_of(winner, first_label);
    if (all.data.size() + page.data.size() > room()) break;
    all.was_cut = all.was_cut || page.was_cut;
    all.data += page.data;
    all.pages.push_back(page.pages.front());
  }
  return all;
}

bool Composer::note_texts_replaced() {
  Callers callers;
  for (const Layout::String& string : files().strings) callers[{string.label}] = string.form.text;
  if (callers_ == callers) return false;
  callers_ = callers;
  return true;
}

Content Composer::string_content(char label) const {
  const Layout::String& string =
      *std::ranges::find_if(layout_.strings, [&](const auto& it) { return it.label == label; });
  const auto caller = callers_.find({label});
  const std::string& value =
      caller == callers_.end() || caller->second == string.form.text
          ? lineup_.display(string.variable)
          : config_.variables.placeholder_of(config_.variables[string.variable]);
  text::Markup words{{text::Line{{{.text = text::encode(panel_.charset.fold(value))}}}}};
  std::string& shown = words.lines[0].spans[0].text;
  // An oversize write would empty the file.
  for (bool cut = false;; cut = true) {
    Bytes data = encode_characters(panel_.charset, text::formatted(string.form.format, shown));
    if (data.size() <= room_in(label, 'B'))
      return {.data = std::move(data), .value = shown, .was_cut = cut};
    if (!text::shorten(words)) shown = "...";
  }
}

bool Composer::priority_file_will_do() const {
  return !laid_out_ && shared_file().data.size() <= small_file_size;
}

std::vector<FileName> Composer::needed_files() const {
  if (priority_file_will_do()) return {FileName(priority_file), FileName(run_sequence)};
  const std::span<const device::Page> winners = lineup_.winners();
  std::vector<FileName> needed;
  if (!laid_out_ || winners.empty()) needed.push_back({'A', first_label});
  for (const device::Page& winner : winners.first(laid_out_ ? winners.size() : 0)) {
    // In columns, a value is called without its padding.
    const text::Markup& typed = *winner.markup;
    text::any_span(text::has_tabs(typed) ? arranged(typed) : typed, [&](const text::Span& span) {
      const auto label =
          span.kind == text::Span::Kind::variable ? layout_.string_for(span) : std::nullopt;
      if (label && !contains(needed, FileName{'G', *label})) needed.push_back({'G', *label});
      return false;
    });
    // A shared file comes after the STRINGs of all its pages.
    const FileName file{'A', layout_.label_of(winner)};
    std::erase(needed, file);
    needed.push_back(file);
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

/// Never a new sign's sequence, hence `~` or a doubled label. So reading it back tells whether the
/// memory was lost.
Bytes Composer::sequence() const {
  if (priority_file_will_do()) {
    const Bytes found = found_sequence_.size() >= 3 ? found_sequence_.substr(0, 129) : "SUA";
    return found.ends_with(unused_label) ? found : found + unused_label;
  }
  Bytes labels;
  for (const device::Page& winner :
       lineup_.winners().first(laid_out_ ? lineup_.winners().size() : 0)) {
    if (!contains(labels, layout_.label_of(winner))) labels += layout_.label_of(winner);
  }
  return "SU" + (labels.empty() || labels == Bytes{first_label} ? Bytes(2, first_label) : labels);
}

Content Composer::content_of(const FileName& file) const {
  if (file[0] == 'G') return string_content(file[1]);
  if (file == run_sequence) return {sequence()};
  if (file != priority_file) return laid_out_ ? text_file(file[1]) : shared_file();
  if (!priority_file_will_do()) return {};
  return lineup_.winners().empty() ? Content{Bytes(blank_page)} : shared_file();
}

}  // namespace signgate::alpha_classic
