#include "support/time_zone.hpp"
#include "unit/checks.hpp"

namespace signgate::test::stored_ids {
namespace {

constexpr const char* plant = R"(
schedules:
  shift: {times: ["00:00-24:00"]}
variables:
  total: {topic: total, path: n}
  twice: {expr: total * 2}
  made:
    rise: total
    reset: {all: [{topic: job, equals: [a, b]}, {not: {variable: total, above: 9000, on_delay: 1s}}]}
  doubled: {rise: twice, reset: {topic: order}}
  daily: {rise: total, reset: {schedule: shift}}
  down: {since: {topic: stopped, off_delay: 1h}, restart: {topic: word, bit: 2}}
alarms:
  faults: {topic: faults, rows: [{bit: 0, text: Jam}], off_delay: 1h, ack: {topic: button, bit: 1}}
buses: {line: {port: /dev/ttyS0}}
devices:
  sign:
    bus: line
    model: inview-p44
    messages:
      hot: {text: HOT, when: {topic: oil, above: 240, deadband: 5}}
      many: {text: MANY, when: {expr: "total > 5"}}
      either: {text: EITHER, when: {any: [{topic: a}, {topic: b}], off_delay: 1h}}
      list: {each: faults}
)";

/// As a gateway wrote them for that plant while its ids were words.
constexpr const char* former_rows =
    R"rows(alarm/faults/0 = {"acknowledged_at":1798722530294,"began_after":null,"escalation_level":0,"fields":{"bit":"0","name":"0"},"first_out":true,"group":"faults","number":1,"occurrence":"35ea3037b2a4-1","priority":"high","reported_since":1798722529963,"since":1798722529963,"slot":0,"state":"acknowledged","text":"Jam","unattended_since":1798722529963,"zones":[]}
clock = {"certain":1798722533258,"written":1798722533258}
latch/["ack faults button  bit 1","button"] = {"at":1798722530294,"on":true,"set":true}
latch/["alarms faults","faults/0"] = {"at":1798722530069,"on":true,"set":false}
latch/["plant/down since stopped -1","stopped"] = {"at":1798722529853,"on":true,"set":false}
latch/["sign/either",""] = {"at":1798722530853,"on":true,"set":false}
latch/["sign/hot oil -1","oil"] = {"at":1798722530405,"on":true,"set":true}
latch/["sign/many expr -1 known",""] = {"at":1798722529529,"on":true,"set":true}
latch/["sign/many expr -1",""] = {"at":1798722529529,"on":true,"set":true}
signal/["topic","a",""] = {"durable":true,"verified":true,"text":{"at":1798722530853,"serial":16,"value":"0"},"retained":"0"}
signal/["topic","b",""] = {"durable":true,"verified":true,"text":{"at":1798722530747,"serial":15,"value":"0"},"retained":"0"}
signal/["topic","button",""] = {"durable":true,"verified":true,"text":{"at":1798722530294,"serial":11,"value":"2"},"retained":"2"}
signal/["topic","faults",""] = {"durable":true,"verified":true,"text":{"at":1798722530069,"serial":9,"value":"0"},"retained":"0"}
signal/["topic","job",""] = {"durable":true,"verified":true,"text":{"at":1798722529203,"serial":1,"value":"a"},"retained":"a"}
signal/["topic","oil",""] = {"durable":true,"verified":true,"text":{"at":1798722530525,"serial":13,"value":"238"},"retained":"238"}
signal/["topic","order",""] = {"durable":true,"verified":true,"text":{"at":1798722529313,"serial":2,"value":"7"},"retained":"7"}
signal/["topic","stopped",""] = {"durable":true,"verified":true,"text":{"at":1798722529853,"serial":7,"value":"0"},"retained":"0"}
signal/["topic","total","n"] = {"durable":true,"verified":true,"text":{"at":1798722529641,"serial":5,"value":"108"},"retained":"108"}
signal/["topic","word",""] = {"durable":true,"verified":true,"text":{"at":1798722529421,"serial":3,"value":"4"},"retained":"4"}
tally/plant/daily rise = {"count":8.0,"counted":"total [n] -1","heard_until":1798722533258324,"known_until":1798722533258324,"last":108.0,"mark":"1798675200","serial":5,"trigger":"in shift","usual_step":8.0}
tally/plant/doubled rise = {"count":16.0,"counted":"total * 2 -1","departures":[[200.0,1.0,16.0,1]],"heard_until":1798722533258324,"known_until":1798722533258324,"last":216.0,"mark":"7","serial":5,"trigger":"order -1","usual_step":10.0}
tally/plant/down since = {"known_until":1798722532962417,"mark":"1","running_since":1798722529747835,"started":true,"trigger":"word bit 2"}
tally/plant/made rise = {"count":8.0,"counted":"total [n] -1","heard_until":1798722533258324,"known_until":1798722533258324,"last":108.0,"mark":"1","serial":5,"trigger":"(job equals a or b) and (not (total above 9000, for 1s))","usual_step":8.0})rows";

void start_on_former_rows(Rig& rig) {
  rig.stop(false);
  rig.storage.documents.clear();
  for (const std::string& row : split(former_rows, '\n')) {
    const std::size_t equals = row.find(" = ");
    rig.storage.documents[row.substr(0, equals)] = row.substr(equals + 3);
  }
  rig.wall_offset = std::chrono::seconds(1'798'722'540) - rig.now.time_since_epoch();
  rig.start();
  rig.run_for(2s);
}

Words keys_under(const Rig& rig, const std::string& prefix) {
  Words keys;
  for (const auto& row : rig.storage.documents) {
    if (row.first.starts_with(prefix)) keys.push_back(row.first.substr(prefix.size()));
  }
  return keys;
}

}  // namespace

TEST_CASE("latches, counts and timers that were stored by words go on under their new ids") {
  const TimeZone zone(TimeZone::utc);
  Rig rig(plant);
  start_on_former_rows(rig);
  const auto shown = [&](const char* name) {
    return rig.plant().logic().plant_variable(name)->text();
  };
  for (const char* run : {"the first run", "the next"}) {
    INFO(std::string(run));
    CHECK(rig.state()["active"] == json("['hot', 'many', 'either', 'faults/0']"));
    CHECK(shown("made") == "8");
    CHECK(shown("doubled") == "16");
    CHECK(shown("daily") == "8");
    CHECK(std::stoi(shown("down")) >= 12);
    rig.restart(true);
    rig.run_for(2s);
  }
  CHECK(keys_under(rig, "unclaimed/").empty());
  CHECK(keys_under(rig, "latch/") ==
        Words{R"([{"ack":{"bit":1.0,"topic":"button"},"alarms":"faults"},"button"])",
              R"([{"alarms":"faults"},"faults/0"])",
              R"([{"at":"plant/down since","topic":"stopped"},"stopped"])",
              R"([{"at":"sign/either"},""])", R"([{"at":"sign/hot","topic":"oil"},"oil"])",
              R"([{"at":"sign/many","expr":true},""])",
              R"([{"known":{"at":"sign/many","expr":true}},""])"});
  CHECK(Json::parse(rig.storage.documents.at("tally/plant/made rise"))["trigger"] ==
        json("{'all': [{'topic': 'job', 'equals': ['a', 'b']},"
             " {'not': [{'variable': 'total', 'above': 9000, 'on_delay': 1}]}]}"));
}

TEST_CASE("a count that was stored by words knows its counter and what its reset last saw") {
  const TimeZone zone(TimeZone::utc);
  Rig rig(plant);
  start_on_former_rows(rig);
  const auto shown = [&](const char* name) {
    return rig.plant().logic().plant_variable(name)->text();
  };
  rig.publish("order", "7");
  rig.publish("total", R"({"n": 111})");
  rig.run_for(1s);
  CHECK(shown("made") == "11");
  CHECK(shown("doubled") == "22");
}

}  // namespace signgate::test::stored_ids
