#include "device/common_commands.hpp"
#include "families/alpha_codes.hpp"
#include "families/alpha_industrial/driver.hpp"
#include "text/markup.hpp"

namespace signgate::alpha_industrial {
namespace {

using device::Job;
using device::with;

Param slot_param() {
  return param::integer("slot", "the message's number; 4095 is the background message", 1,
                        last_slot)
      .or_value(background_slot);
}

std::string page_of(int slot) { return fmt::format("slot {}", slot); }

/// What commands have put into the queue.
Words commanded_pages(const Driver& driver) {
  const CommandState& command_state = driver.wanted_queue().command_state();
  Words pages{std::string(device::takeover_id)};
  if (command_state.triggered) pages.push_back(page_of(*command_state.triggered));
  for (const int slot : command_state.added) pages.push_back(page_of(slot));
  return pages;
}

/// The gateway's own slots hold whatever it last needed there.
Result<> check_is_callable(const Driver& driver, int slot) {
  if (!driver.wanted_queue().is_reserved(slot)) return {};
  return bad_argument(
      "slot {} is one of the gateway's own, so it holds no message of yours; 'signgate "
      "check' lists them, and 'slots' moves them",
      slot);
}

/// A PLC's "no message".
Job end_trigger(Driver& driver) {
  Job job;
  if (const auto slot = driver.wanted_queue().command_state().triggered)
    job.ends = {page_of(*slot)};
  driver.change_command_state([](CommandState& command_state) { command_state.triggered.reset(); });
  return job;
}

Result<Job> trigger(Driver& driver, const Json& arguments) {
  const int slot = arguments["slot"].get<int>();
  if (slot == 0) return end_trigger(driver);
  if (const auto callable = check_is_callable(driver, slot); !callable)
    return fail(callable.error());
  Job job{.page = page_of(slot), .ends = commanded_pages(driver)};
  job.ends.emplace_back(device::show_page);
  driver.release();
  if (!driver.wanted_queue().has_alarm()) driver.sign().queue.suspect(slot);
  driver.change_command_state([&](CommandState& command_state) {
    command_state.triggered = slot;
    command_state.added.clear();
  });
  return job;
}

Result<Job> add(Driver& driver, const Json& arguments) {
  const int slot = arguments["slot"].get<int>();
  if (const auto callable = check_is_callable(driver, slot); !callable)
    return fail(callable.error());
  if (const auto& added = driver.wanted_queue().command_state().added;
      added.size() >= Queue::capacity && !contains(added, slot)) {
    return fail(ErrorCode::queue_full, "the sign's queue takes {} messages", Queue::capacity);
  }
  if (driver.sign().queue.is_readable()) driver.sign().queue.invalidate();
  driver.change_command_state([&](CommandState& command_state) {
    for (const auto joined : {command_state.triggered, std::optional(slot)}) {
      if (joined && !contains(command_state.added, *joined)) command_state.added.push_back(*joined);
    }
    command_state.triggered.reset();
  });
  return Job{.page = page_of(slot)};
}

Result<Job> remove(Driver& driver, const Json& arguments) {
  const int slot = arguments["slot"].get<int>();
  Job job{.sets = {page_of(slot)}};
  const std::vector<config::Message>& messages = driver.context().config.messages;
  for (const device::Page& page : driver.context().lineup.pages()) {
    if (!contains(driver.layout().slots_of(page), slot)) continue;
    if (page.kind == device::Page::Kind::alarm ||
        (!page.is_posted() && messages[page.place].when.kind != config::Condition::Kind::manual)) {
      return bad_argument("slot {} holds message {}, which the plant file keeps active", slot,
                          quote(page.id));
    }
    job.ends.push_back(page.id);
  }
  driver.sign().queue.suspect(slot);
  driver.change_command_state([&](CommandState& command_state) {
    std::erase(command_state.added, slot);
    if (command_state.triggered == slot) command_state.triggered.reset();
  });
  return job;
}

Result<Job> clear_queue(Driver& driver, const Json& /*arguments*/) {
  Job job{.ends = commanded_pages(driver)};
  driver.release();
  driver.clear_queue();
  driver.change_command_state([](CommandState& command_state) {
    command_state.triggered.reset();
    command_state.added.clear();
  });
  return job;
}

Result<Job> read_queue(Driver& driver, const Json& /*arguments*/) {
  return device::check_readable(driver).map([&] {
    Job job;
    job.steps = {driver.read_registers(
        queue_register, queue_length,
        [&driver, report = job.reporter()](std::vector<Word> slots, TimePoint) {
          // Some signs may read an empty place as the background message.
          std::erase_if(slots, [&](Word slot) {
            return slot == 0 || (slot > last_slot && !driver.sign().queue.has(slot));
          });
          report({{"slots", slots}});
        })};
    return job;
  });
}

Result<> check_span(int first, std::size_t count) {
  if (first + count <= variable_count) return {};
  return bad_argument("{} variables from {} on go past the last, 99", count, first);
}

Result<Job> read_variables(Driver& driver, const Json& arguments) {
  const int first = arguments.value("first", 0);
  const int count = arguments.value("count", arguments.contains("first") ? 1 : variable_count);
  return device::check_readable(driver).and_then([&] { return check_span(first, count); }).map([&] {
    Job job;
    job.steps = {driver.read_registers(
        first, count, [first, report = job.reporter()](const std::vector<Word>& values, TimePoint) {
          report({{"first", first}, {"values", values}});
        })};
    return job;
  });
}

Result<Job> set_variables(Driver& driver, int first,
                          const std::vector<Registers::Content>& contents) {
  if (const auto span = check_span(first, contents.size()); !span) return fail(span.error());
  const int end = first + static_cast<int>(contents.size());
  for (const int taken : driver.layout().registers_used()) {
    if (taken >= first && taken < end && taken != driver.layout().witness) {
      return bad_argument(
          "register {} belongs to one of the plant file's variables; publish to its set/ topic",
          taken);
    }
  }
  driver.change_command_state([&](CommandState& command_state) {
    for (int number = first; number < end; ++number)
      command_state.variables[number] = contents[number - first];
  });
  Job job{.unconfirmable = std::holds_alternative<std::string>(contents.front())};
  for (int number = first; number < end; ++number) {
    driver.sign().registers.forget(number);
    job.sets.push_back(fmt::format("variable {}", number));
  }
  return job;
}

Result<Job> write_variables(Driver& driver, const Json& arguments) {
  std::vector<Registers::Content> contents;
  for (const int value : arguments["values"]) {
    if (driver.model().control && value > 32767)
      return bad_argument("Ctrl-V carries -32768 to 32767, not {}", value);
    contents.emplace_back(static_cast<Word>(value));
  }
  return set_variables(driver, arguments.value("first", 0), contents);
}

/// Of all markup, a text variable carries colour and flashing.
Result<std::string> variable_text_in(const Model& model, const Json& arguments) {
  if (arguments.contains("text") && !arguments.contains("markup"))
    return for_text_variable(model, arguments["text"].get<std::string>());
  const auto markup = device::markup_argument(arguments).and_then(text::parse_markup);
  if (!markup) return fail(markup.error());
  const auto is_unfit = [](const text::Span& span) {
    return span.kind != text::Span::Kind::literal ||
           span.style != text::Style{.color = span.style.color, .flash = span.style.flash};
  };
  if (markup->lines.size() > 1 || text::any_span(*markup, is_unfit))
    return bad_argument("a text variable takes one line, with colours and <flash> only");
  std::string bytes;
  std::optional<text::Style> style;
  for (const text::Span& span : markup->lines.at(0).spans) {
    if (!style || style->color != span.style.color) bytes += alpha_codes::color(span.style.color);
    if (style.value_or(text::Style{}).flash != span.style.flash)
      bytes += alpha_codes::flash(span.style.flash);
    style = span.style;
    bytes += for_text_variable(model, span.text);
  }
  return !style ? " " : style->flash ? bytes + alpha_codes::flash(false) : bytes;
}

Result<Job> write_text(Driver& driver, const Json& arguments) {
  if (driver.model().dialect != Dialect::inview)
    return fail(ErrorCode::unsupported, "only InView signs have text variables");
  const auto text = variable_text_in(driver.model(), arguments);
  if (!text) return fail(text.error());
  if (text->size() > 128)
    return fail(ErrorCode::too_long, "a text variable takes 128 characters, not {}", text->size());
  return set_variables(driver, arguments["variable"], {*text});
}

Params attribute_params() {
  return device::text_params() +
         Params{device::priority_param("low"),
                param::choice("position", "where on the sign", {"top", "middle", "bottom", "fill"}),
                param::choice("mode", "standing or running", {"hold", "rotate", "rotate_right"}),
                param::integer("hold", "its turn in seconds", 0, 5),
                param::choice("justification", "its alignment", {"left", "center", "right"}),
                param::choice("font", "its font", to_words(text::font_names)),
                param::choice("color", "its colour", to_words(text::color_names)),
                param::choice("width", "its width", to_words(text::width_names)),
                param::boolean("flash", "whether it flashes")};
}

/// The attributes are tags, and go before the text.
Result<CommandState::Download> download_in(const Driver& driver, const Json& arguments) {
  std::string source;
  for (const char* tag : {"position", "justification", "font", "color", "width"}) {
    if (arguments.contains(tag)) source += "<" + arguments[tag].get<std::string>() + ">";
  }
  if (arguments.contains("hold")) source += fmt::format("<hold {}>", arguments["hold"].get<int>());
  if (arguments.value("mode", "") == "rotate") source += "<scroll>";
  if (arguments.value("mode", "") == "rotate_right") source += "<scroll-right>";
  if (arguments.value("flash", false)) source += "<flash>";
  return device::markup_argument(arguments)
      .and_then(
          [&](const std::string& words) { return driver.wanted_queue().parse(source += words); })
      .and_then([&](const text::Markup& markup) { return device::check_room(driver, markup); })
      .map([&] {
        return CommandState::Download{source,
                                      config::priority_named(arguments.value("priority", "low"))};
      });
}

Result<> check_free_slot(const Driver& driver, int slot) {
  if (!slot_exists(slot, driver.model().partition)) {
    return bad_argument("slot {} does not exist: a partition of {} bytes gives {} slots", slot,
                        driver.model().partition, memory_bytes / driver.model().partition);
  }
  if (!driver.layout().may_write(slot))
    return fail(ErrorCode::not_allowed, "slot {} is outside this sign's 'slots: {}'", slot,
                driver.layout().range->text());
  const std::vector<Driver*> others = driver.neighbours();
  const bool is_neighbours = std::ranges::any_of(others, [&](const Driver* other) {
    return (driver.context().config.broadcast || other->context().config.broadcast) &&
           contains(other->layout().text_slots, slot);
  });
  if (is_neighbours || contains(driver.layout().text_slots, slot) ||
      slot == driver.layout().emergency_slot) {
    return bad_argument("slot {} holds one of the gateway's own texts; 'signgate check' lists them",
                        slot);
  }
  return {};
}

Result<Job> download(Driver& driver, const Json& arguments) {
  const int slot = arguments["slot"].get<int>();
  const auto wanted =
      check_free_slot(driver, slot).and_then([&] { return download_in(driver, arguments); });
  if (!wanted) return fail(wanted.error());
  constexpr std::size_t most_kept = 500;
  if (const auto& kept = driver.wanted_queue().command_state().downloads;
      kept.size() >= most_kept && !kept.contains(slot)) {
    return fail(ErrorCode::queue_full, "the gateway keeps {} downloads for a sign", most_kept);
  }
  driver.change_command_state(
      [&](CommandState& command_state) { command_state.downloads[slot] = *wanted; });
  driver.load_now(slot);
  return Job{.unconfirmable = true,
             .sets = {fmt::format("words of slot {}", slot)},
             .ends = {std::string(device::takeover_id)}};
}

Result<Job> download_packet(Driver& driver, const Json& arguments) {
  const auto packet = device::hex_argument(arguments, driver.model().partition);
  if (!packet) return fail(packet.error());
  const auto slot = packet->size() > 10 ? read_digits(packet->substr(7, 3), 16) : std::nullopt;
  if (!slot || !packet->starts_with('\x01') ||
      packet->substr(4, 2) !=
          "\x02"
          "A" ||
      packet->find_first_of("\r\n\x04") != packet->size() - 1 || packet->back() != '\x04') {
    return bad_argument("hex must be one message from SOH to EOT, without CR or LF");
  }
  if (const auto free = check_free_slot(driver, *slot); !free) return fail(free.error());
  return Job::of(driver.requests().send_packet(
      driver.model().framing, *packet, fmt::format("download slot {}", *slot),
      driver.model().download_pause(), [&driver, slot] {
        driver.change_command_state(
            [&](CommandState& command_state) { command_state.downloads.erase(*slot); });
        driver.sign().queue.suspect(*slot);
      }));
}

Result<Job> preview(Driver& driver, const Json& arguments, TimePoint now) {
  const bool own_slot = !arguments.contains("slot");
  const int slot = own_slot ? driver.layout().preview_slot : arguments["slot"].get<int>();
  const auto wanted = (own_slot ? Result<>() : check_free_slot(driver, slot)).and_then([&] {
    return download_in(driver, arguments);
  });
  if (!wanted) return fail(wanted.error());
  const TimePoint until = now + *duration_in(arguments, "ttl", 10s);
  if (!driver.wanted_queue().has_alarm()) driver.sign().queue.demand_clear();
  driver.preview(MessageText(driver.model(), *driver.wanted_queue().parse(wanted->markup),
                             wanted->priority, {slot}),
                 until);
  return Job{.page = "preview", .sets = {std::string(device::takeover_id)}, .until = until};
}

}  // namespace

device::Commands commands() {
  using enum device::Command::Kind;
  const Params slot{slot_param().required()};
  const Param first = param::integer("first", "the first variable, default 0", 0, 99);
  const device::Commands own{
      {"trigger",
       "shows one message in place of the routine ones",
       lasting,
       with<Driver>(trigger),
       {param::integer("slot", "the message's number; 0 ends it; 4095 is the background message", 0,
                       last_slot)
            .or_value(background_slot)
            .required()}},
      {"add", "adds a message to the queue", lasting, with<Driver>(add), slot},
      {"remove", "takes a message out of the queue", lasting, with<Driver>(remove), slot},
      {"clear_queue", "empties the queue; the plant file's active messages return", lasting,
       with<Driver>(clear_queue)},
      {"read_queue", "reads the queue", one_shot, with<Driver>(read_queue)},
      {"read_variables",
       "reads registers",
       one_shot,
       with<Driver>(read_variables),
       {first, param::integer("count", "how many", 1, 100)}},
      {"write_variables",
       "writes registers",
       lasting,
       with<Driver>(write_variables),
       {first, param::integer("values", "the numbers", -32768, 65535).list(100).required()}},
      {"write_text",
       "writes an InView text variable",
       lasting,
       with<Driver>(write_text),
       {param::integer("variable", "its number", 0, 99).required(),
        param::text("text", "up to 128 characters"),
        param::text("markup", "or text with colours and <flash>")}},
      {"download", "stores a message in a slot", lasting, with<Driver>(download),
       slot + attribute_params()},
      {"download_packet",
       "stores a message given as bytes",
       dangerous,
       with<Driver>(download_packet),
       {param::text("hex", "SOH to EOT").required()}},
      {"preview", "shows a message for a while", lasting, with<Driver>(preview),
       attribute_params() +
           Params{slot_param(), param::duration("ttl", "for how long, default 10s", 1s, 1h)}},
  };
  device::Commands all = device::sign_commands() + own + maintenance_commands();
  constexpr std::array taking_face{"clear_queue", "download", "preview",
                                   "set_date",    "set_time", "sync_clock"};
  for (device::Command& command : all) command.takes_face = contains(taking_face, command.name);
  return all;
}

}  // namespace signgate::alpha_industrial
