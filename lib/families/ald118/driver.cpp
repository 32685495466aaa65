#include "families/ald118/driver.hpp"

namespace signgate::ald118 {
namespace {

void nothing(const Bytes& /*data*/) {}

}  // namespace

Driver::Driver(device::Context given)
    : device::OneTextDriver(std::move(given)),
      address_(*context().config.address),
      composer_{panel_of(context().config.size.value_or(usual_size))},
      budget_(context(), options().stored_writes_per_day),
      font_is_settled_(options().font.has_value()) {
  composer_.font = options().font.value_or(0);
  composer_.intensity = options().intensity;
  composer_.panel.scroll_step = options().scroll_step.value_or(composer_.panel.scroll_step);
  composer_.pitch = options().character_width;
  bases_.fill(options().index_base);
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
           .match = reply_to(address_, body),
           .longest_reply = body[0] == 7   ? longest_body + 6U
                            : body[0] >= 6 ? 80U
                                           : 9U},
          [use = std::move(use)](ByteView reply, TimePoint) {
            return use ? use(decode_reply(reply)) : decode_reply(reply).map(nothing);
          }};
}

Step Driver::probe() {
  return ask(body::read_firmware(), "read the firmware and limits",
             [this](const Result<Bytes>& data) {
               return data.and_then(decode_limits).map([&](const Limits& limits) {
                 composer_.limits = limits;
               });
             });
}

std::optional<Step> Driver::next(device::Turn& turn) {
  if (const auto level = new_brightness(turn, brightest)) {
    composer_.intensity = *level;
    repaint();
  }
  if (auto step = discover()) return turn.urgency == device::Urgency::alarm ? step : std::nullopt;
  if (turn.urgency == device::Urgency::value && painted() && !is_readable()) repaint_if_old(turn);
  if (auto step = next_to_paint(turn)) return step;
  // The start is acknowledged even if the power failed just before it, and took the text.
  if (turn.urgency == device::Urgency::command && turn.awaited && is_unread_ && is_readable())
    return read_back(*running_, false);
  if (turn.urgency != device::Urgency::check || !check_.is_due(turn)) return std::nullopt;
  check_.done(turn.now);
  return is_readable() ? read_back(*running_, false) : read_configuration();
}

bool Driver::is_readable() const {
  if (!running_ || running_ == Display::stored || !held_.contains(*running_)) return false;
  const auto& screens = held_.at(*running_).screens;
  const auto reading = string_readings_.find(*running_);
  return screens.contains(0) && screens.at(0).string &&
         (reading == string_readings_.end() || reading->second.is_useful());
}

std::optional<Step> Driver::discover() {
  if (!configuration_) return read_configuration();
  // Only a screen that exists can be asked about. It also goes with the power, which shows a loss
  // where the text cannot be read back.
  const bool lacks_base = !bases_[0] || !bases_[1] || !bases_[2];
  const bool needs_witness = !running_ && !string_readings_[Display::scrolling].is_useful();
  if (configuration_->transient.empty() &&
      (needs_witness || (lacks_base && configuration_->stored.empty())))
    return configure_probe_screen();
  if (!bases_[0]) return probe_screens();
  for (std::size_t which = 1; which < bases_.size(); ++which) {
    if (!bases_[which]) return probe_base(which);
  }
  if (!learnt_string_ && !configuration_->transient.empty())
    return read_back(Display::transient, true);
  return std::nullopt;
}

Step Driver::read_configuration() {
  return ask(
      body::read_configuration(), "read the configuration", [this](const Result<Bytes>& data) {
        return data.and_then(decode_configuration).map([&](const Configuration& read) {
          const bool first = !configuration_;
          configuration_ = read;
          if (first && !context().config.size && read.width >= 8 && read.height >= 5 &&
              read.height <= 64) {
            composer_.panel.width = read.width;
            composer_.panel.height = read.height;
          }
          const auto& setup = held_[Display::transient].setup;
          const bool had_witness = std::exchange(has_witness_, !read.transient.empty());
          if ((setup && setup->durations != read.transient) || (had_witness && !has_witness_))
            lose_screens();
          learnt_string_ = learnt_string_ || read.transient.empty();
        });
      });
}

Step Driver::configure_probe_screen() {
  return ask(body::configure(Display::transient, composer_.panel.width, composer_.panel.height,
                             {1, {1000}}),
             "configure a screen to probe", [this](const Result<Bytes>& data) -> Result<> {
               if (!data)
                 return fail(device::needs_verifying("the display refuses a screen of its size"));
               configuration_->transient = {1000};
               held_.erase(Display::transient);
               if (screen_probe_ == ScreenProbe::configure) screen_probe_ = ScreenProbe::write;
               return {};
             });
}

/// A display may answer for a screen that it lacks as for one without a string. Then only a string
/// that is written and read back tells.
Step Driver::probe_screens() {
  if (screen_probe_ == ScreenProbe::configure) return configure_probe_screen();
  if (screen_probe_ == ScreenProbe::write) {
    const String blank{composer_.font, " ", Bytes(composer_.panel.height, '\0')};
    return ask(body::load_string(Display::transient, 0, 1, blank), "probe the numbering",
               [this](const Result<Bytes>&) {
                 screen_probe_ = ScreenProbe::read_written;
                 return Result<>();
               });
  }
  const Display display = configuration_->transient.empty() ? Display::stored : Display::transient;
  return ask(body::read_string(display, 0), "probe the numbering",
             [this](const Result<Bytes>& data) -> Result<> {
               if (!data && !is_out_of_bounds(data.error())) return fail(data.error());
               const auto string = data.and_then(decode_string).value_or(std::nullopt);
               if (string && !string->characters.empty()) {
                 bases_[0] = 0;
               } else if (!data || screen_probe_ == ScreenProbe::read_written) {
                 bases_[0] = 1;
               }
               screen_probe_ = bases_[0] ? ScreenProbe::read : ScreenProbe::configure;
               return {};
             });
}

Step Driver::probe_base(std::size_t which) {
  // Row 1 exists however rows count, and number 0 only if they count from there.
  const Display display = configuration_->transient.empty() ? Display::stored : Display::transient;
  return ask(body::read_row({display, *bases_[0], which == 1 ? 0 : *bases_[1], which == 1 ? 1 : 0}),
             "probe the numbering", [this, which](const Result<Bytes>& data) -> Result<> {
               if (!data && !is_out_of_bounds(data.error())) return fail(data.error());
               // Empty data says that there is no such row, or only that it holds no picture.
               const bool is_empty = data && decode_row(*data).value_or(Row{}).bits.empty();
               bases_.at(which) = is_empty ? *bases_[0] : data ? 0 : 1;
               return {};
             });
}

Step Driver::read_back(Display display, bool learning) {
  Step step = ask(body::read_string(display, screen_number(0)), "read the string back");
  device::ReadBack& reading = string_readings_[display];
  step.take_reply = [this, display, learning, &reading](ByteView reply, TimePoint now) -> Result<> {
    const auto string = decode_reply(reply).and_then(decode_string).value_or(std::nullopt);
    if (learning) {
      learnt_string_ = true;
      // Message 6 gives the frames of whichever display is running, so they are taken from here.
      const int frames =
          string ? static_cast<int>(string->colors.size()) / composer_.panel.height : 0;
      if (string) held_[display] = {Setup{frames, configuration_->transient}, {{0, {string}}}};
    } else if (string == held_[display].screens[0].string) {
      reading.agreed();
      is_unread_ = false;
    } else {
      if (reading.has_worked()) {
        context().report({ErrorCode::device_error, "the display has lost its text; repainting"});
      } else {
        reading.failed(now);
      }
      lose_screens();
    }
    return {};
  };
  if (learning) return step;
  step = reading.watch(std::move(step));
  step.on_silence([this](TimePoint) { lose_screens(); });  // the power may have failed
  return step;
}

/// The manual lists no fonts. If a display accepts its screens and then refuses their string, try
/// the next font.
void Driver::refused_string() {
  constexpr int fonts_tried = 8;
  // Once may be a power cut.
  if (!is_freshly_configured_ || font_is_settled_) return;
  ++refused_strings_;
  if (refused_strings_ % 2 == 0) composer_.font = (composer_.font + 1) % fonts_tried;
}

std::deque<Step> Driver::load(const Content& content) {
  const Display display = content.display;
  Held& held = held_[display];
  std::deque<Step> steps;
  // The stored display is written whole or not at all, so nothing is noted of it.
  const auto add = [&](const Bytes& body, std::string meaning, const std::function<void()>& note) {
    steps.push_back(
        ask(body, std::move(meaning),
            [this, note, display, message = body[0]](const Result<Bytes>& data) -> Result<> {
              const bool was_fresh = is_freshly_configured_;
              if (!data && message == 2) refused_string();
              if (data && message == 2) font_is_settled_ = true;
              is_freshly_configured_ = data && message == 1;
              if (!data) lose_screens();
              if (data && note && display != Display::stored) note();
              if (!data && (message == 1 || was_fresh))
                return fail(device::needs_verifying(data.error().message));
              return data.map(nothing);
            }));
  };
  const bool reconfigure = held.setup != content.setup;
  if (reconfigure) {
    // The manual does not say what it does to the other displays.
    if (display != Display::stored)
      held_.erase(display == Display::transient ? Display::scrolling : Display::transient);
    held = {};
    has_witness_ = false;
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
        is_unread_ = true;
        return data.map(nothing);
      });
  // The power may have failed since the first attempt, and not every text can be read back.
  step.missed_once = [this] { renew_evidence(); };
  return step;
}

std::deque<Step> Driver::paint(const Sheet& sheet) {
  // What cannot be read back is painted only when it has changed or is due again.
  if (running_ && !string_readings_[*running_].is_useful()) held_[*running_].screens.erase(0);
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
    return {
        ask(body::read_firmware(), "read the firmware and limits",
            [error = content.error()](const Result<Bytes>&) -> Result<> { return fail(error); })};
  }
  std::deque<Step> steps = load(*content);
  // The manual does not say whether a new string shows without it.
  const bool restarts = !steps.empty() && options().start_each_string;
  if (restarts || running_ != content->display) steps.push_back(start(content->display));
  return steps;
}

Driver::Footprint Driver::room_for(const text::Markup& markup) const {
  const text::Markup fitted = text::fit_to(composer_.panel, context().lineup.resolve(markup));
  return {composer_.panel.charset.fold(text::plain_text(fitted)).size(),
          composer_.longest_string(Display::scrolling)};
}

void Driver::invalidate() {
  configuration_.reset();
  learnt_string_ = false;
  lose_screens();
}

void Driver::renew_evidence() {
  // A display that has lost its screens refuses the string, and then all is loaded again.
  for (auto& entry : held_) entry.second.screens.erase(0);
  repaint();
}

void Driver::forget() {
  // Configuring would blank the display. If it has lost its screens, it refuses their strings.
  for (auto& entry : held_) entry.second.screens.clear();
  running_.reset();
  repaint();
}

void Driver::lose_screens() {
  held_.clear();
  running_.reset();
  repaint();
}

Json Driver::memory() const { return {{"budget", budget_.memory()}, {"stored", stored_}}; }

void Driver::recall(const Json& memory, TimePoint now) {
  budget_.recall(memory.at("budget"), now);
  stored_ = memory.at("stored");
}

}  // namespace signgate::ald118
