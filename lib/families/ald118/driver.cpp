#include "families/ald118/driver.hpp"

namespace signgate::ald118 {
namespace {

constexpr Duration check_interval = 2s;

Json nothing(const Bytes& /*data*/) { return {}; }

}  // namespace

Driver::Driver(device::Context given)
    : device::Driver(std::move(given)),
      address_(*context().config.address),
      composer_{panel_of(context().config.size.value_or(usual_size))},
      painter_(*this, [this](const device::Painter::Sheet& sheet) { return paint(sheet); }),
      budget_(context().config.options.value("stored_writes_per_day", 3)) {
  const Json& options = context().config.options;
  composer_ = composer_for(options);
  composer_.panel.scroll_step = *duration_in(options, "scroll_step", composer_.panel.scroll_step);
  if (options.value("index_base", Json()).is_number())
    bases_.fill(options["index_base"].get<int>());
}

Composer Driver::composer_for(const Json& arguments) const {
  Composer composer = composer_;
  composer.font = arguments.value("font", composer.font);
  composer.intensity = arguments.value("intensity", composer.intensity);
  return composer;
}

RowPlace Driver::place_of(Display display, int screen, int frame, int row) const {
  return {display, screen_number(screen), frame + bases_[1].value_or(0),
          row + bases_[2].value_or(0)};
}

Step Driver::ask(const Bytes& body, std::string meaning, Use use) const {
  return {{.request = encode(address_, body),
           .meaning = std::move(meaning),
           .match = reply_to(address_, body)},
          [use = std::move(use)](ByteView reply, TimePoint) {
            return use ? use(decode_reply(reply)) : decode_reply(reply).map(nothing);
          }};
}

Step Driver::probe() {
  return ask(body::read_firmware(), "read the firmware and limits",
             [this](const Result<Bytes>& data) {
               return data.and_then(decode_limits).map([&](const Limits& limits) {
                 composer_.limits = limits;
                 return Json();
               });
             });
}

std::optional<Step> Driver::next(device::Turn& turn) {
  if (auto step = discover()) return turn.urgency == device::Urgency::alarm ? step : std::nullopt;
  const auto& painted = painter_.painted();
  const bool readable =
      running_ && running_ != Display::stored && held_[*running_].screens[0].string;
  if (turn.urgency == device::Urgency::value && painted && !readable) painter_.repaint_if_old(turn);
  if (auto step = painter_.next(turn)) return step;
  if (turn.urgency != device::Urgency::check || !turn.reached(next_check_)) return std::nullopt;
  next_check_ = turn.now + check_interval;
  return readable ? read_back(*running_, false) : read_configuration();
}

std::optional<Step> Driver::discover() {
  if (!configuration_) return read_configuration();
  for (std::size_t which = 0; which < bases_.size(); ++which) {
    if (!bases_[which]) return probe_base(which);
  }
  if (!learnt_string_ && !configuration_->transient.empty())
    return read_back(Display::transient, true);
  return std::nullopt;
}

Step Driver::read_configuration() {
  return ask(body::read_configuration(), "read the configuration",
             [this](const Result<Bytes>& data) {
               return data.and_then(decode_configuration).map([&](const Configuration& read) {
                 const bool first = !std::exchange(configuration_, read);
                 if (first && !context().config.size && read.width >= 8 && read.height >= 5 &&
                     read.height <= 64) {
                   composer_.panel.width = read.width;
                   composer_.panel.height = read.height;
                 }
                 const auto& setup = held_[Display::transient].setup;
                 if (setup && setup->durations != read.transient) forget();
                 learnt_string_ = learnt_string_ || read.transient.empty();
                 return Json();
               });
             });
}

Step Driver::probe_base(std::size_t which) {
  // Only a screen that exists can be asked about.
  if (configuration_->transient.empty() && configuration_->stored.empty()) {
    return ask(
        body::configure(Display::transient, composer_.panel.width, composer_.panel.height,
                        {1, {1000}}),
        "configure a screen to probe", [this](const Result<Bytes>& data) {
          return data.map([&](const Bytes&) { return configuration_->transient = {1000}, Json(); });
        });
  }
  // Row 1 exists however rows count, and number 0 only if they count from there.
  const Display display = configuration_->transient.empty() ? Display::stored : Display::transient;
  const Bytes request =
      which == 0
          ? body::read_string(display, 0)
          : body::read_row({display, *bases_[0], which == 1 ? 0 : *bases_[1], which == 1 ? 1 : 0});
  return ask(request, "probe the numbering",
             [this, which](const Result<Bytes>& data) -> Result<Json> {
               if (!data && !is_out_of_bounds(data.error())) return fail(data.error());
               bases_.at(which) = data ? 0 : 1;
               return Json();
             });
}

Step Driver::read_back(Display display, bool learning) {
  return ask(
      body::read_string(display, screen_number(0)), "read the string back",
      [this, display, learning](const Result<Bytes>& data) {
        const std::optional<String> string = data.and_then(decode_string).value_or(std::nullopt);
        if (learning) {
          learnt_string_ = true;
          // Message 6 gives the frames of whichever display is running, so they are taken from
          // here.
          const int frames =
              string ? static_cast<int>(string->colors.size()) / composer_.panel.height : 0;
          if (string) held_[display] = {Setup{frames, configuration_->transient}, {{0, {string}}}};
        } else if (string != held_[display].screens[0].string) {
          context().report({ErrorCode::device_error, "the display has lost its text; repainting"});
          forget();
        }
        return Json();
      });
}

std::deque<Step> Driver::load(const Content& content) {
  const Display display = content.display;
  Held& held = held_[display];
  std::deque<Step> steps;
  // The stored display is written whole or not at all, so nothing is noted of it.
  const auto add = [&](const Bytes& body, std::string meaning, const std::function<void()>& note) {
    steps.push_back(ask(body, std::move(meaning), [this, note, display](const Result<Bytes>& data) {
      if (!data) forget();
      if (data && note && display != Display::stored) note();
      return data.map(nothing);
    }));
  };
  const bool reconfigure = held.setup != content.setup;
  if (reconfigure) {
    held = {};
    if (running_ == display) running_.reset();
    add(body::configure(display, composer_.panel.width, composer_.panel.height, content.setup),
        fmt::format("configure {} screens", content.screens.size()),
        [this, display, setup = content.setup] { held_[display].setup = setup; });
  }
  for (int index = 0; index < std::ssize(content.screens); ++index) {
    const Screen& screen = content.screens[index];
    if (held.screens.contains(index) && held.screens[index] == screen) continue;
    const std::function<void()> note = [this, display, index, screen] {
      held_[display].screens[index] = screen;
    };
    if (!screen.string) held.screens.erase(index);
    if (screen.string)
      add(body::load_string(display, screen_number(index), content.setup.frames, *screen.string),
          "string: " + escaped(screen.string->characters), note);
    const int height = composer_.panel.height;
    for (int i = 0; i < std::ssize(screen.rows); ++i) {
      add(body::load_row(place_of(display, index, i / height, i % height), screen.rows[i]),
          fmt::format("bitmap row {}", i % height),
          i + 1 == std::ssize(screen.rows) ? note : nullptr);
    }
  }
  return steps;
}

Step Driver::start(Display display) {
  Step step =
      ask(body::start(display), "start the display", [this, display](const Result<Bytes>& data) {
        if (data) running_ = display;
        return data.map(nothing);
      });
  // It is acknowledged even if the power failed since the first attempt, and took the text.
  step.missed_once = [this] { renew_evidence(); };
  return step;
}

std::deque<Step> Driver::paint(const device::Painter::Sheet& sheet) {
  Result<Content> content = composer_.live(sheet.markup);
  if (!sheet.pinned.is_null()) {
    if (!sheet.pinned.contains("display")) {
      running_.reset();
      return {ask(body::stop(), "stop the display")};
    }
    const auto display = sheet.pinned["display"].get<Display>();
    if (!sheet.pinned.contains("screens")) return {start(display)};
    content = composer_for(sheet.pinned).screens(display, sheet.pinned["screens"]);
  }
  if (!content) {
    // The command was taken before the display had said how large it is.
    return {ask(
        body::read_firmware(), "read the firmware and limits",
        [error = content.error()](const Result<Bytes>&) -> Result<Json> { return fail(error); })};
  }
  std::deque<Step> steps = load(*content);
  if (running_ != content->display) steps.push_back(start(content->display));
  return steps;
}

Driver::Room Driver::room_for(const text::Markup& markup) const {
  const text::Markup fitted = text::fit_to(composer_.panel, context().lineup.resolve(markup));
  return {composer_.panel.charset.fold(text::plain_text(fitted)).size(),
          composer_.longest_string(Display::scrolling)};
}

void Driver::doubt() {
  configuration_.reset();
  learnt_string_ = false;
  forget();
}

void Driver::renew_evidence() {
  // A display that has lost its screens refuses the string, and then all is loaded again.
  for (auto& entry : held_) entry.second.screens.erase(0);
  painter_.doubt();
}

void Driver::forget() {
  held_.clear();
  running_.reset();
  painter_.doubt();
}

Json Driver::memory() const {
  return {{"painter", painter_.memory()}, {"budget", budget_.memory()}, {"stored", stored_}};
}

void Driver::recall(const Json& memory, TimePoint /*now*/) {
  painter_.recall(memory.at("painter"));
  budget_.recall(memory.at("budget"));
  stored_ = memory.at("stored");
}

}  // namespace signgate::ald118
