#include "device/common_commands.hpp"
#include "families/ald118/driver.hpp"
#include "text/markup.hpp"
#include "text/unicode.hpp"

namespace signgate::ald118 {
namespace {

using device::Job;
using device::with;

constexpr std::array<std::string_view, 3> display_names{"stored", "transient", "scrolling"};

Display display_in(const Json& arguments, const char* fallback) {
  return static_cast<Display>(
      index_of(display_names, arguments.value("display", fallback)).value());
}

Params screen_params() {
  return device::text_params() + device::image_params() +
         Params{param::duration("duration", "the screen's turn, default 3s", 25ms, 65535ms)};
}

/// One screen as Composer::screens takes it.
Result<Json> read_screen(const Driver& driver, const Json& given) {
  Json screen{{"duration", given.value("duration", 3.0)}};
  if (given.contains("image")) {
    return device::image_argument(given).map([&](const text::Picture& picture) {
      screen["pixels"] = text::rows_of(picture);
      return screen;
    });
  }
  const auto markup = device::fixed_markup(driver, given);
  return markup
      .and_then([&](const text::Markup& words) { return device::check_room(driver, words); })
      .map([&] {
        const text::Markup drawn = driver.as_drawn(*markup);
        const text::Color color =
            drawn.lines[0].spans.empty() ? text::Color::red : drawn.lines[0].spans[0].style.color;
        screen["markup"] = fmt::format("<{}>{}", entry_for(text::color_names, color),
                                       text::escape_markup(text::plain_text(drawn)));
        return screen;
      });
}

/// A list under `screens`, or one screen in the arguments themselves.
Result<Json> read_screens(const Driver& driver, const Json& arguments) {
  if (!arguments.contains("screens"))
    return read_screen(driver, arguments).map([](const Json& screen) {
      return Json::array({screen});
    });
  const Json& list = arguments["screens"];
  constexpr std::size_t most_screens = 32;
  if (!list.is_array() || list.empty() || list.size() > most_screens)
    return bad_argument("screens must be a list of 1-{} screens", most_screens);
  Json screens = Json::array();
  for (const Json& item : list) {
    auto screen = read_arguments(screen_params(), item.is_object() ? item : Json{{"text", item}})
                      .and_then([&](const Json& given) { return read_screen(driver, given); });
    if (!screen) return screen;
    screens.push_back(std::move(*screen));
  }
  return screens;
}

Result<Job> pin_screens(Driver& driver, const std::string& name, Display display,
                        const Json& screens, const Json& arguments) {
  const Composer composer = driver.composer_for(arguments);
  return composer.screens(display, screens).map([&](const Content&) {
    return driver.pin(name, {{"display", display},
                             {"screens", screens},
                             {"intensity", composer.intensity},
                             {"font", composer.font}});
  });
}

Result<Job> screens(Driver& driver, const Json& arguments) {
  return read_screens(driver, arguments).and_then([&](const Json& list) {
    return pin_screens(driver, "screens", Display::transient, list, arguments);
  });
}

Result<Job> scroll(Driver& driver, const Json& arguments) {
  return read_screen(driver, arguments).and_then([&](Json screen) {
    screen["duration"] =
        arguments.value("step", to_seconds(driver.composer_for(arguments).panel.scroll_step));
    return pin_screens(driver, "scroll", Display::scrolling, Json::array({screen}), arguments);
  });
}

Result<Job> start(Driver& driver, const Json& /*arguments*/) {
  return driver.pin("start", {{"display", Display::stored}});
}

Result<Job> stop(Driver& driver, const Json& /*arguments*/) {
  return driver.pin("stop", Json::object());
}

Result<Job> store(Driver& driver, const Json& arguments) {
  const auto content = read_screens(driver, arguments).and_then([&](const Json& list) {
    return driver.composer_for(arguments).screens(Display::stored, list);
  });
  if (!content) return fail(content.error());
  Job job{driver.load(*content)};
  std::string frames;
  for (Step& step : job.steps) {
    frames += to_hex(step.transaction.request);
    step.transaction.repeatable = false;  // a NAK is still answered with the frame again
  }
  const bool changed = frames != driver.stored() || arguments.value("force", false);
  if (changed) {
    if (const auto spent = driver.budget().spend_on_command(); !spent) return fail(spent.error());
    driver.stored().clear();
    job.steps.front().persist_first = true;
    job.steps.back()
        .on_success([&driver, frames](TimePoint) { driver.stored() = frames; })
        .on_reply([&driver](TimePoint) {
          driver.context().memory_changed();
          driver.restart_display();
        });
  } else {
    job.steps = {driver.probe()};
  }
  job.data = {{"written", changed}, {"writes_left", driver.budget().left_for_commands()}};
  return job;
}

template <class Decode, class Describe>
Job reading(const Driver& driver, const Bytes& body, const char* meaning, Decode decode,
            Describe describe) {
  Job job;
  job.steps = {driver.ask(body, meaning, [=, report = job.reporter()](const Result<Bytes>& data) {
    return data.and_then(decode).map(describe).map(report);
  })};
  return job;
}

Result<Job> info(Driver& driver, const Json& /*arguments*/) {
  Job job = reading(driver, body::read_firmware(), "read the firmware and limits", decode_limits,
                    [](const Limits& limits) {
                      return Json{{"firmware", limits.version},
                                  {"protocol", limits.protocol},
                                  {"frames_per_screen", limits.frames_per_screen},
                                  {"stored_frames", limits.stored_frames},
                                  {"transient_frames", limits.transient_frames},
                                  {"string_length", limits.string_length},
                                  {"scroll_length", limits.scroll_length}};
                    });
  job.data = device::identity_of(driver);
  job.data.update({{"index_base", driver.screen_number(0)},
                   {"writes_left", driver.budget().left_for_commands()}});
  return job;
}

Result<Job> read_configuration(Driver& driver, const Json& /*arguments*/) {
  return reading(driver, body::read_configuration(), "read the configuration", decode_configuration,
                 [](const Configuration& read) {
                   return Json{{"width", read.width},
                               {"height", read.height},
                               {"frames", read.frames},
                               {"stored_ms", read.stored},
                               {"transient_ms", read.transient}};
                 });
}

Result<Job> read_string(Driver& driver, const Json& arguments) {
  const Bytes request = body::read_string(display_in(arguments, "transient"),
                                          driver.screen_number(arguments.value("screen", 0)));
  return reading(driver, request, "read a string", decode_string,
                 [charset = driver.panel()->charset](const std::optional<String>& string) {
                   if (!string) return Json{{"text", nullptr}};
                   std::u32string characters;
                   for (const unsigned char code : string->characters)
                     characters += charset.character_at(code);
                   return Json{{"text", text::encode(characters)},
                               {"font", string->font},
                               {"row_colors", to_hex(string->colors)}};
                 });
}

Result<Job> read_row(Driver& driver, const Json& arguments) {
  const RowPlace place =
      driver.place_of(display_in(arguments, "transient"), arguments.value("screen", 0),
                      arguments.value("frame", 0), arguments["row"]);
  return reading(driver, body::read_row(place), "read a bitmap row", decode_row,
                 [](const Row& row) {
                   constexpr std::array colors{"off", "red", "green", "unknown"};
                   return Json{{"color", colors.at(row.color >> 6)},
                               {"intensity", row.color & brightest},
                               {"bits", to_hex(row.bits)}};
                 });
}

}  // namespace

device::Commands commands() {
  using enum device::Command::Kind;
  Options defaults;
  const config::Keys look_keys = defaults.look();
  const Params look(look_keys.begin(), look_keys.end());
  const Params content =
      screen_params() + look +
      Params{param::structure("screens", "several screens, each with those arguments")};
  const Param screen = param::integer("screen", "counted from 0", 0, 254);
  const device::Commands own{
      {"info", "reports the size, firmware and limits", one_shot, with<Driver>(info)},
      {"screens", "shows transient screens of text or images in turn", lasting,
       with<Driver>(screens), content},
      {"scroll", "shows a scrolling text", lasting, with<Driver>(scroll),
       device::text_params() + look +
           Params{param::duration("step", "the time for one pixel", 25ms, 2s)}},
      {"store", "writes the screens that show after a power cut, if they differ", storing,
       with<Driver>(store),
       content + Params{param::boolean("force", "write even if they seem the same")}},
      {"start", "shows the stored screens", lasting, with<Driver>(start)},
      {"stop", "stops the display", lasting, with<Driver>(stop)},
      {"read_configuration", "reads the size and the screens' durations", one_shot,
       with<Driver>(read_configuration)},
      {"read_string",
       "reads a screen's string",
       one_shot,
       with<Driver>(read_string),
       {param::choice("display", "default transient", to_words(display_names)), screen}},
      {"read_row",
       "reads a row of a screen's bitmap",
       one_shot,
       with<Driver>(read_row),
       {param::choice("display", "default transient", {"stored", "transient"}), screen,
        param::integer("frame", "counted from 0", 0, 1),
        param::integer("row", "counted from 0", 0, 254).required()}},
  };
  return device::sign_commands() + own;
}

}  // namespace signgate::ald118
