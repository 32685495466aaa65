#include "console/views.hpp"
#include "text/render.hpp"

namespace signgate::console {
namespace {

Json empty_face(const text::Panel& panel) {
  return {{"width", panel.width},
          {"height", panel.height},
          {"scroll_ms", panel.scroll_step / 1ms},
          {"flash_ms", text::flash_half_period / 1ms},
          {"pages", Json::array()}};
}

Json strips_of(const text::Markup& markup, const text::Panel& panel) {
  Json strips = Json::array();
  for (const text::Strip& strip : text::lay_out(markup, panel)) {
    strips.push_back({{"x", strip.x},
                      {"y", strip.y},
                      {"scroll", strip.scroll},
                      {"rightwards", strip.rightwards},
                      {"rows", text::rows_of(strip.picture)}});
  }
  return strips;
}

Json face_with(const std::vector<device::HeldPage>& pages, const device::Device& device) {
  const auto panel = device.driver().panel();
  if (!panel) return nullptr;
  const LocalTime time = local_time(device.driver().context().wall_clock());
  Json face = empty_face(*panel);
  for (const device::HeldPage& page : pages) {
    const Duration hold =
        page.markup && page.markup->hold ? *page.markup->hold : device.config().rotate_every;
    face["pages"].push_back(
        {{"name", page.name},
         {"hold_ms", std::max<Duration>(hold, 300ms) / 1ms},
         {"strips",
          page.markup ? strips_of(text::with_clock(*page.markup, time), *panel) : Json()}});
  }
  return face;
}

config::Priority lowest_priority_in(const config::AlarmMessage& message,
                                    const config::Plant& plant) {
  auto lowest = message.list ? config::Priority::low : config::Priority::emergency;
  for (const config::AlarmTable& table : plant.alarms) {
    if (!contains(message.tables, table.name)) continue;
    for (const config::AlarmRow& row : table.rows) lowest = std::min(lowest, row.priority);
    if (table.is_sent())
      lowest = std::min(lowest,
                        table.sender()->priority.empty() ? table.priority : config::Priority::low);
  }
  return message.priority.value_or(lowest);
}

}  // namespace

Json face_view(const device::Device& device) {
  return face_with(device::visible_pages(device), device);
}

Json screen_view(const device::Device& device) {
  const bool is_offline = device.availability() == device::Availability::offline;
  std::vector<device::HeldPage> pages = device::visible_pages(device);
  const auto has_words = [](const device::HeldPage& page) { return page.markup.has_value(); };
  const bool is_assumed =
      !is_offline && device.is_behind() && std::ranges::none_of(pages, has_words);
  const std::vector<device::Page> due =
      is_offline || is_assumed ? device.playlist().active_pages() : std::vector<device::Page>{};
  if (!due.empty()) pages.clear();
  for (const device::Page& page : due) {
    if (page.priority != due.front().priority) break;
    pages.push_back({page.id});
    if (page.markup) pages.back().markup = check::preview_of(device.driver(), *page.markup).drawn;
  }
  Words texts;
  for (const device::HeldPage& page : pages)
    texts.push_back(page.markup ? text::plain_text(*page.markup) : page.name);
  return {{"face", face_with(pages, device)},
          {"text", join(texts, "\n\n")},
          {"offline", is_offline},
          {"assumed", is_assumed},
          {"unverified", device.playlist().unverified()}};
}

Json page_view(const device::ScreenDriver::Edition& edition, const device::Device& screen) {
  const text::Markup& markup = edition.sheet.markup;
  Json lines = Json::array();
  for (const text::Line& line : markup.lines) {
    Json spans = Json::array();
    for (const text::Span& span : line.spans) {
      spans.push_back({{"text", span.text},
                       {"color", entry_for(text::color_names, span.style.color)},
                       {"flash", span.style.flash},
                       {"size", 1.0 * text::height_of(span.style) / text::glyph_height}});
    }
    lines.push_back(
        {{"align", entry_for(text::align_names, line.align)}, {"spans", std::move(spans)}});
  }
  return {{"edition", edition.number},
          {"lines", std::move(lines)},
          {"position", entry_for(text::position_names, markup.position)},
          {"unverified", screen.playlist().unverified()}};
}

Json preview_view(const check::Preview& preview) {
  Json face = empty_face(preview.panel);
  face["pages"].push_back({{"name", "preview"},
                           {"hold_ms", 1000},
                           {"strips", strips_of(preview.drawn, preview.panel)}});
  return {{"face", face},
          {"text", text::plain_text(preview.drawn)},
          {"bytes", preview.room.needed},
          {"limit", preview.room.limit},
          {"losses", preview.losses}};
}

Json alarms_hidden_by(config::Priority priority, const device::Device& device,
                      const config::Plant& plant) {
  Json hidden = Json::array();
  const std::vector<config::Message>& messages = device.config().messages;
  for (std::size_t index = 0; index < messages.size(); ++index) {
    const config::Message& message = messages[index];
    if (message.priority < priority && message.when.kind != config::Condition::Kind::always)
      hidden.push_back({{"name", message.name}, {"active", device.playlist().is_active(index)}});
  }
  for (const device::Page& page : device.playlist().active_pages()) {
    if (page.kind == device::Page::Kind::alarm && page.priority < priority)
      hidden.push_back({{"name", page.id}, {"active", true}});
  }
  for (const config::AlarmMessage& message : device.config().alarm_messages) {
    if (lowest_priority_in(message, plant) < priority)
      hidden.push_back({{"name", message.name}, {"active", false}});
  }
  return hidden;
}

}  // namespace signgate::console
