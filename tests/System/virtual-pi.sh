# Follows the manual as root in the virtual Pi, then provokes the faults that only a real system has.
# Each step_ function is one test, and ends at its first failing command. Those named in /host/steps run, in this
# order; a step may rely on the first one, and on no other.
# The runner provides put, get, setting and be_a_pi; the packages are /host/new.deb, /host/0.1.0.deb and /host/0.2.0.deb.
# Each /host/*.sh holds commands from a page of the manual.

settings=/etc/edgehar/edgehar.conf
watch_settings=/etc/edgehar/watch.conf
topics=edgehar/raspberrypi

## Waiting. The host may be busy, so nothing here depends on how long something takes.

eventually() {
  local deadline=$((SECONDS + 60))
  until "$@"; do
    ((SECONDS < deadline)) || { echo "This never came true: $*"; return 1; }
    sleep 0.2
  done
}

# For what a pause of the whole machine can spoil, such as a measured rate.
within_three_tries() { "$@" || "$@" || "$@"; }

## Looking

latest() { mosquitto_sub -t "$topics/$1" -C 1 -W 5; }
published() { latest "$1" | grep -q -- "$2"; }
alert_is() { published alert "\"state\":\"$1\""; }
with_token_of() { curl -sf --oauth2-bearer "$(cat "/var/lib/$1/http-token" 2>/dev/null || echo none)" "${@:2}"; }
page() { with_token_of edgehar http://127.0.0.1:8470/api/state; }
page_shows() { page | grep -q -- "$1"; }
journal() { journalctl -u "${1:-edgehar}" --no-hostname -o cat --after-cursor "$cursor"; }
logged() { journal | grep -q -- "$1"; }
is() { (($(get "$1") == $2)); }
exceeds() { (($(get "$1") > $2)); }
main_pid() { systemctl show -P MainPID edgehar; }
restarts() { systemctl show -P NRestarts edgehar; }
device_id() { journal | sed -n "s/^This device's id is \(.*\)\.$/\1/p" | tail -n 1; }
alert_id() { latest alert | sed 's/.*"id":"\([0-9a-f]*\)".*/\1/'; }
watcher() { systemctl show -P "$1" edgehar-watch; }
watcher_is_off() { [[ $(watcher UnitFileState) == disabled && $(watcher ActiveState) == inactive ]]; }
watcher_shows() { with_token_of edgehar-watch http://127.0.0.1:8471/api/state | grep -q -- "$1"; }
has() { grep -q -- "$1" "$2" || { echo "No '$1' in:"; cat "$2"; return 1; }; }
lacks() { ! grep -- "$1" "$2"; }

## Acting

send() { mosquitto_pub -q 1 -t "$topics/command" -m "$1"; }
acknowledge() { send "acknowledge $(alert_id)"; }
install_package() { apt-get install -y -qq -o Dpkg::Options::=--force-confold "/host/$1.deb" >/dev/null; }
doctor() { sudo -u edgehar edgehar doctor "$@" </dev/null >/tmp/doctor 2>&1; }
buzzer_sounds() { eventually exceeds beeps "$(get beeps)"; }

doctor_is_content() { doctor "$@" || { cat /tmp/doctor; return 1; }; }
doctor_complains() { doctor && return 1; has "$1" /tmp/doctor; }

# A press that the service did not get to see is repeated, as a person would.
press_until() { put button 1; sleep 0.5; put button 0; sleep 0.5; alert_is "$1"; }

double_press_pauses() {
  for _ in 1 2; do put button 1; sleep 0.3; put button 0; sleep 0.3; done
  sleep 3
  page_shows '"paused":true'
}

call_for_help() {
  put button 1
  eventually page_shows '"state":"raised"'
  put button 0
}

start_watching() {
  systemctl restart edgehar
  eventually published health '"watching":true'
}

configure() {
  setting broker mqtt://127.0.0.1
  setting button_pin 17
  setting buzzer_pin 27
  setting led_pin 22
  setting countdown_s 600
}

# Bus 3 stands for the i2c-gpio overlay: the same wires, without the name of the Pi's I2C hardware.
add_bus_3() { cp -a /dev/i2c-1 /dev/i2c-3; }
restore_libgpiod() { mv /tmp/libgpiod/* /usr/lib/x86_64-linux-gnu; rmdir /tmp/libgpiod; }
fit_bno055() { put bno 1; put dip 1; }

# Every step starts from a stopped service with nothing stored, and an MPU6050 on a wearer who stands.
tidy() {
  systemctl stop edgehar 2>/dev/null
  systemctl disable --now edgehar-watch 2>/dev/null
  [[ ! -e /etc/edgehar/wearer-one.conf ]] || systemctl disable --now edgehar@one edgehar@two 2>/dev/null
  rm -rf /var/lib/edgehar{,-watch}/* /run/edgehar /dev/i2c-3 /etc/edgehar/wearer-*.conf
  for name in act bno button nak_at stuck unplug; do put $name 0; done
  put dip 1
  [[ ! -e /tmp/settings || ! -e $settings ]] || install -m 640 -g edgehar /tmp/settings $settings
  [[ ! -e /tmp/libgpiod ]] || restore_libgpiod
  [[ ! -e /dev/hidden ]] || mv /dev/hidden /dev/gpiochip0
  ip link set lo up
  systemctl start mosquitto
  for topic in activity alert availability health; do mosquitto_pub -r -n -t "$topics/$topic"; done
}

## The manual

step_the_package_installs_and_starts() {
  install_package new
  systemctl is-active edgehar
  [[ $(id -nG edgehar) == *i2c* && $(id -nG edgehar) == *gpio* ]]
  eventually page_shows '"watching":true'
  configure
  setting device_id raspberrypi
  cp $settings /tmp/settings
}

step_doctor_finds_an_mpu6050() {
  within_three_tries doctor_is_content
  has "^ok .*Found the MPU6050 at 0x68" /tmp/doctor
  has "^ok .*GPIO 17, 27, 22 can be opened" /tmp/doctor
  has "^ok .*accepts the login" /tmp/doctor
  is pullup 1
  is beeps 0
}

step_doctor_finds_a_bno055_and_wants_it_on_the_overlay() {
  fit_bno055
  doctor_complains "^problem .*dtoverlay=i2c-gpio"

  # An emulated processor may not manage 100 polls a second, so the verdict on the rate is left aside.
  add_bus_3
  setting i2c_bus 3
  doctor || true
  has "^ok .*Found the BNO055 at 0x28" /tmp/doctor
  has "^\(ok\|warning\) *signal" /tmp/doctor
  lacks dtoverlay /tmp/doctor
}

step_doctor_offers_the_buzzer_and_the_button_on_a_terminal() {
  local beeps=$(get beeps)
  : >/tmp/doctor
  {
    eventually grep -q "y/N" /tmp/doctor
    echo y
    eventually grep -q "Press the button" /tmp/doctor
    eventually eval 'put button 1; sleep 0.5; put button 0; sleep 0.5; grep -q "saw the press" /tmp/doctor'
  } | TERM=dumb script -qfc "runuser -u edgehar -- edgehar doctor" /tmp/doctor >/dev/null
  has "ok .*GPIO 17 saw the press" /tmp/doctor
  is beeps $((beeps + 3))
  is buzzer 0
}

step_setup_finds_a_chip_on_the_overlay_and_a_dropped_connection_leaves_the_service_running() {
  start_watching
  edgehar setup --yes --panel yes --ntfy-server none >/tmp/setup 2>&1 &
  eventually grep -q "Press the button" /tmp/setup
  kill -HUP $!
  wait $! && return 1
  systemctl is-active edgehar
  cmp $settings /tmp/settings

  fit_bno055
  add_bus_3
  setting i2c_bus 7
  mv /dev/i2c-1 /dev/hidden-bus
  trap "mv /dev/hidden-bus /dev/i2c-1" EXIT
  edgehar setup --yes --button-pin none --countdown-s 0 --wait 2 >/tmp/setup 2>&1 && return 1
  has "Found the BNO055 at 0x28" /tmp/setup
  has "No phone has answered" /tmp/setup
  has "^i2c_bus = 3" $settings
}

step_doctor_stopped_in_a_beep_leaves_the_buzzer_off() {
  edgehar doctor --test-panel --json </dev/null >/tmp/doctor 2>&1 &
  eventually is buzzer 1
  kill -TERM $!
  wait $! || true
  is buzzer 0
}

step_doctor_leaves_a_running_service_alone() {
  start_watching
  doctor_is_content --test-panel
  has "^warning .*using the sensor" /tmp/doctor
  has "^warning .*using the pins" /tmp/doctor
  call_for_help
  buzzer_sounds
  page_shows '"sensor_restarts":0'
}

# Five transfers in a row fail at the impact.
fall_on_a_bad_wire() {
  put act 1
  eventually published activity walking
  put nak_n 5
  put nak_at 68
  put act 2
  eventually alert_is pending
}

fall_reaches_the_buzzer_and_the_broker() {
  setting countdown_s 8
  start_watching
  mosquitto_sub -q 1 -t "$topics/fall" >/tmp/falls &
  trap "kill $!" EXIT
  local beeps=$(get beeps)
  within_three_tries fall_on_a_bad_wire
  eventually alert_is raised
  eventually grep -q '"event_type":"raised".*"cause":"fall"' /tmp/falls
  has '"event_type":"detected"' /tmp/falls
  exceeds beeps "$beeps"
  is naks 5
  logged "Sensor bus_errors"
  page_shows '"sensor_restarts":0'

  acknowledge
  eventually alert_is clear
  eventually is buzzer 0
}

step_a_fall_with_failed_transfers_gets_through_from_an_mpu6050() {
  fall_reaches_the_buzzer_and_the_broker
}

step_a_fall_with_failed_transfers_gets_through_from_a_bno055() {
  fit_bno055
  add_bus_3
  setting i2c_bus 3
  fall_reaches_the_buzzer_and_the_broker
}

step_the_button_cancels_a_countdown_and_calls_for_help() {
  start_watching
  send test
  eventually alert_is pending
  buzzer_sounds
  eventually press_until clear
  logged "cancelled (test)"

  call_for_help
  eventually published alert '"state":"raised".*"cause":"button"'
  eventually is led 1
}

step_a_double_press_pauses_across_a_restart_and_the_history_can_be_erased() {
  start_watching
  eventually double_press_pauses
  systemctl restart edgehar
  eventually page_shows '"paused":true'
  send resume
  eventually published health '"watching":true'

  [[ -s /var/lib/edgehar/history.db ]]
  edgehar erase-history
  eventually logged "The history is erased"
  [[ ! -e /var/lib/edgehar/history.db ]]
}

step_a_reload_swaps_the_models_and_survives_a_bad_one() {
  start_watching
  local pid=$(main_pid)
  setting worn_at chest
  (cd /host && bash -e deploy-a-model.sh)
  eventually logged "The reloaded models are running. Activities: .*rocking"
  logged "wait for a restart: worn_at"
  edgehar status >/tmp/status || true
  has "with /etc/edgehar/mine.ehar and the shipped fall.ehar" /tmp/status

  echo damaged >/etc/edgehar/mine.ehar
  systemctl reload edgehar
  eventually logged "the old models run on"
  put act 1
  eventually published activity walking
  [[ $(main_pid) == "$pid" ]]
}

# The board's serial number is shown to the service where a Pi's firmware puts it.
start_in_board() {
  printf '%s\0' "$1" >/run/firmware/devicetree/base/serial-number
  systemctl restart edgehar
  eventually page_shows '"watching":true'
}

step_a_new_install_gets_an_id_of_its_own_and_so_does_a_clone_of_its_card() {
  mkdir -p /run/firmware/devicetree/base /run/systemd/system/edgehar.service.d
  printf '[Service]\nBindReadOnlyPaths=/run/firmware:/sys/firmware\n' >/run/systemd/system/edgehar.service.d/board.conf
  trap "rm -r /run/systemd/system/edgehar.service.d; systemctl daemon-reload" EXIT
  systemctl daemon-reload
  sed -i '/^device_id/d' $settings

  start_in_board 000000001a2b3c4d
  eventually logged "id is raspberrypi-[0-9a-f]\{8\}\.$"
  local first=$(device_id)
  topics=edgehar/$first eventually published availability online

  start_in_board 000000005e6f7a8b
  eventually logged "set device_id = $first"
  eventually eval '[[ $(device_id) == raspberrypi-* && $(device_id) != "$first" ]]'
}

# Each request is added to /tmp/phone, and accepted.
be_a_phone() {
  local answer='timeout 2 cat >>/tmp/phone; printf "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 0\r\n\r\n"'
  : >/tmp/phone
  systemd-socket-activate --listen 127.0.0.1:8099 --accept --inetd sh -c "$answer" 2>/dev/null &
  trap "kill $!" EXIT
}

# push NAME PORT: a second of samples from a board that lies still.
push() {
  local rows=$(seq -s , -f "[$SECONDS.%02g,1,0.01,0.02]" 0 99)
  curl -sf --oauth2-bearer "$(cat "/var/lib/edgehar-wearers/$1/stream-token")" \
    --json "{\"session\":\"boot\",\"batch\":$SECONDS,\"samples\":[$rows]}" "http://127.0.0.1:$2/api/samples"
}
wearer_shows() { with_token_of "edgehar-wearers/$1" "http://127.0.0.1:$2/api/state" | grep -q -- "$3"; }
is_fed() { push "$1" "$2" && wearer_shows "$1" "$2" '"chip":"board"'; }

step_two_wearers_share_the_machine_each_with_their_own_alerts() {
  printf '%s\n' "device_id = one" "http_port = 8481" "broker = mqtt://127.0.0.1" >/etc/edgehar/wearer-one.conf
  printf '%s\n' "device_id = two" "http_port = 8482" "broker = mqtt://127.0.0.1" >/etc/edgehar/wearer-two.conf
  systemctl enable --now edgehar@one edgehar@two
  eventually is_fed one 8481
  eventually wearer_shows two 8482 "No samples have arrived"
  curl -sf --oauth2-bearer "$(cat /var/lib/edgehar-wearers/one/stream-token)" --json '{"payload":[]}' \
    http://127.0.0.1:8482/api/samples && return 1

  eventually wearer_shows two 8482 '"broker_connected":true'
  mosquitto_pub -q 1 -t edgehar/two/command -m test
  eventually wearer_shows two 8482 '"cause":"test"'
  wearer_shows one 8481 '"state":"clear"'
  [[ $(stat -c %a /var/lib/edgehar-wearers/one) == 700 && $(systemctl show -P NRestarts edgehar@one) == 0 ]]

  systemctl stop edgehar@one edgehar@two
  mosquitto_sub -t 'edgehar/one/#' -t 'edgehar/two/#' --remove-retained -W 2 >/dev/null || true
}

step_the_watcher_is_off_until_it_is_enabled_and_then_rings_a_phone() {
  watcher_is_off
  be_a_phone
  echo "notify_url = http://127.0.0.1:8099/carer" >>$watch_settings
  echo "notify_repeat_min = often" >>$watch_settings
  systemctl enable --now edgehar-watch
  start_watching
  eventually watcher_shows '"id":"raspberrypi"'
  watcher_shows "notify_repeat_min must be"

  call_for_help
  eventually alert_is raised
  local id=$(alert_id)
  eventually grep -q "$id" /tmp/phone
  with_token_of edgehar-watch --json "{\"command\":\"acknowledge\",\"device\":\"raspberrypi\",\"id\":\"$id\"}" \
    http://127.0.0.1:8471/api/command
  eventually alert_is clear
  [[ -s /var/lib/edgehar-watch/watch.json && $(watcher NRestarts) == 0 ]]
}

## Faults of a real system

step_bad_settings_keep_the_unit_watching() {
  setting model /etc/edgehar/missing.ehar
  setting http_token_file /etc/edgehar/missing-token
  setting fall_sensitivity highest
  start_watching
  eventually published health '"problem":"[^"]*fall_sensitivity must be'
  logged "missing.ehar.*without that model"
  logged "The live page is off"
  page && return 1

  put act 1
  eventually published activity walking
  put act 2
  eventually alert_is pending
  buzzer_sounds
  [[ $(restarts) == 0 ]]
}

step_a_settings_file_that_only_root_can_read_leaves_the_broker_and_the_buzzer() {
  start_watching
  chmod 600 $settings
  systemctl restart edgehar
  eventually published health '"watching":true,"problem":"[^"]*Its last copy is used'
  send test
  buzzer_sounds
}

step_a_busy_pin_costs_only_its_own_part() {
  EDGEHAR_LED_PIN=22 edgehar demo --http-port 0 --broker mqtt://127.0.0.1:1 >/dev/null 2>&1 &
  local holder=$!
  trap "kill $holder 2>/dev/null || true" EXIT
  eventually eval "ls -l /proc/$holder/fd | grep -q gpio-line"
  start_watching
  eventually logged "The LED does not work: GPIO 22 is in use"
  call_for_help
  buzzer_sounds

  kill $holder
  eventually logged "work again"
  eventually is led 1
}

step_a_bus_that_times_out_is_a_sensor_fault_and_heals() {
  start_watching
  local pid=$(main_pid)
  put stuck 1000
  eventually logged "Sensor disconnected"
  eventually published health '"watching":false,"problem":"No MPU6050'
  put stuck 0
  eventually published health '"watching":true'
  [[ $(main_pid) == "$pid" ]]
}

step_a_missing_libgpiod_is_named_and_the_panel_returns_with_it() {
  mkdir /tmp/libgpiod
  mv /usr/lib/x86_64-linux-gnu/libgpiod.so.* /tmp/libgpiod
  doctor_complains "^problem .*apt install libgpiod2"
  start_watching
  eventually page_shows '"problem":"[^"]*apt install libgpiod2'

  # Long enough for several retries.
  sleep 7
  lacks gpio "/proc/$(main_pid)/maps"
  lacks gpio <(ls -l "/proc/$(main_pid)/fd")

  restore_libgpiod
  eventually logged "work again"
  send test
  buzzer_sounds
}

step_gpio_devices_that_appear_late_are_usable() {
  rmmod fakegpiomem
  mv /dev/gpiochip0 /dev/hidden
  start_watching
  eventually logged "/dev/gpiochip0 is missing"
  modprobe fakegpiomem
  mv /dev/hidden /dev/gpiochip0
  send test
  buzzer_sounds
}

step_a_bus_that_appears_late_is_locked() {
  setting i2c_bus 3
  systemctl restart edgehar
  eventually published health '"sensor":"disconnected"'
  add_bus_3
  eventually published health '"watching":true'

  local code=0
  edgehar record --label standing --seconds 1 -o /tmp/late.csv </dev/null 2>/tmp/record || code=$?
  has "Another edgehar is reading the sensor" /tmp/record
  ((code == 2))
  page_shows '"sensor_restarts":0'
}

freeze_in_a_beep() {
  kill -STOP "$1"
  sleep 0.2
  is buzzer 1 || { kill -CONT "$1"; return 1; }
}

# With the settings broken, no restart can be what silences it.
step_the_buzzer_goes_off_when_the_service_is_killed_in_a_beep() {
  start_watching
  local pid=$(main_pid)
  call_for_help
  setting buzzer_pin broken
  setting led_pin broken
  eventually freeze_in_a_beep "$pid"
  kill -KILL "$pid"
  eventually is buzzer 0
  eventually is led 0
}

# As in a shutdown, one transaction stops the service, the broker and a unit that takes the network away.
step_a_shutdown_keeps_the_network_until_the_last_alert_is_sent() {
  cat >/run/systemd/system/wifi.service <<UNIT
[Unit]
Wants=network.target
Before=network.target
[Service]
Type=oneshot
RemainAfterExit=yes
ExecStart=true
ExecStop=ip link set lo down
UNIT
  cat >/run/systemd/system/going-down.target <<UNIT
[Unit]
Conflicts=edgehar.service edgehar-farewell.service mosquitto.service network.target wifi.service
After=edgehar.service edgehar-farewell.service mosquitto.service network.target wifi.service
UNIT
  # The service is made slow to stop, so that whatever does not wait for it is gone first.
  mkdir -p /run/systemd/system/edgehar.service.d
  printf '[Service]\nExecStop=sleep 3\n' >/run/systemd/system/edgehar.service.d/slow.conf
  trap "rm -r /run/systemd/system/edgehar.service.d; systemctl daemon-reload" EXIT
  systemctl daemon-reload
  systemctl start wifi
  start_watching
  send test
  eventually alert_is pending

  systemctl start going-down.target
  lacks UP <(ip link show lo)
  ip link set lo up
  systemctl start mosquitto
  alert_is raised
  lacks 'network-online\|mosquitto' <(systemctl show -p After -p Wants -p Requires edgehar)
}

storage_is() { page_shows "\"storage\":\"$1\""; }

# A small card of its own, and no broker that could bring an alert back.
step_a_full_or_read_only_card_is_known_and_a_restart_on_it_clears_nothing() {
  local card=/var/lib/edgehar
  mount -t tmpfs -o "size=12m,uid=$(id -u edgehar),gid=$(id -g edgehar)" card $card
  trap "systemctl stop edgehar; umount $card" EXIT
  sed -i '/^broker/d' $settings
  systemctl restart edgehar
  eventually storage_is ok

  head -c 3500000 /dev/zero >$card/filler
  with_token_of edgehar --json '{"command":"record","label":"standing","subject":"synthetic"}' http://127.0.0.1:8470/api/command
  eventually page_shows 'rest is left for alerts'

  cat /dev/zero >>$card/filler || true
  eventually storage_is failing
  call_for_help
  systemctl stop edgehar
  rm -r /run/edgehar
  systemctl start edgehar
  eventually page_shows '"state":"raised"'

  rm $card/filler
  eventually storage_is ok
  eventually mount -o remount,ro $card
  eventually storage_is failing
  local id=$(page | grep -o '"id":"[0-9a-f]*"' | head -n 1)
  eventually eval 'sleep 1; put button 1; sleep 3; put button 0; ! page_shows "$id"'
  id=$(page | grep -o '"id":"[0-9a-f]*"' | head -n 1)
  systemctl stop edgehar
  systemctl start edgehar
  eventually page_shows "\"state\":\"raised\",$id"
}

step_under_voltage_is_read_from_hwmon() {
  mkdir -p /tmp/hwmon/hwmon1
  echo rpi_volt >/tmp/hwmon/hwmon1/name
  echo 1 >/tmp/hwmon/hwmon1/in0_lcrit_alarm
  mount --bind /tmp/hwmon /sys/class/hwmon
  trap "umount /sys/class/hwmon" EXIT
  doctor || true
  has "^warning *power .*under-voltage" /tmp/doctor
}

## Last, because they replace the package

step_an_upgrade_restarts_a_running_watcher_and_a_purge_removes_it() {
  systemctl enable --now edgehar-watch
  local pid=$(watcher MainPID)
  dpkg --install /host/new.deb >/dev/null
  systemctl is-enabled edgehar-watch
  systemctl is-active edgehar-watch
  [[ $(watcher MainPID) != "$pid" ]]

  dpkg --purge edgehar >/dev/null
  [[ $(watcher ActiveState) == inactive ]]
  lacks edgehar <(ls /etc/systemd/system/multi-user.target.wants)
  [[ ! -e /var/lib/edgehar && ! -e /var/lib/edgehar-watch ]]
}

step_an_upgrade_keeps_the_settings_the_id_and_a_raised_alert_that_was_never_sent() {
  dpkg --purge edgehar >/dev/null
  install_package 0.1.0
  udevadm trigger --settle /dev/gpiomem
  configure
  systemctl stop mosquitto
  systemctl restart edgehar
  eventually page_shows '"watching":true'
  call_for_help
  eventually page_shows '"outbox_depth":1'
  local id=$(page | grep -o '"id":"[0-9a-f]*"' | head -n 1)
  [[ $id ]]

  install_package new
  [[ $(dpkg-query --show --showformat='${Version}' edgehar) != "$(dpkg-deb --field /host/0.1.0.deb Version)" ]]
  cmp "/proc/$(main_pid)/exe" /usr/lib/edgehar/edgehar
  has "^buzzer_pin = 27" $settings
  lacks ^device_id $settings
  eventually logged "id is raspberrypi\.$"
  watcher_is_off
  buzzer_sounds
  systemctl start mosquitto
  eventually published alert "\"state\":\"raised\",$id"
  eventually page_shows '"outbox_depth":0'
  acknowledge
  eventually alert_is clear
}

stranger() { runuser -u nobody -- "$@"; }
stranger_gets() { [[ $(stranger curl -s -o /dev/null -w '%{http_code}' "${@:2}") == "$1" ]]; }

step_an_upgrade_closes_all_to_other_accounts_and_a_purge_leaves_only_recordings() {
  dpkg --purge edgehar >/dev/null
  install_package 0.2.0
  udevadm trigger --settle /dev/gpiomem
  configure
  setting device_id raspberrypi
  systemctl enable --now edgehar-watch
  start_watching
  curl -sf --json '{"command":"record","label":"standing","subject":"synthetic"}' http://127.0.0.1:8470/api/command
  call_for_help
  eventually watcher_shows '"raised"'
  stranger cat $settings $watch_settings >/dev/null
  stranger_gets 200 http://127.0.0.1:8470/api/state

  install_package new
  eventually page_shows '"state":"raised"'
  eventually watcher_shows '"raised"'
  logged "token in /var/lib/edgehar/http-token"
  lacks . <(find /etc/edgehar -name '*.conf*' -perm /o=rwx)
  lacks . <(find /var/lib/edgehar{,-watch} -perm /go=rwx)
  [[ $(stat -c %a /run/edgehar) == 700 ]]
  for port in 8470 8471; do
    stranger_gets 401 http://127.0.0.1:$port/api/state
    stranger_gets 401 --json '{"command":"pause"}' http://127.0.0.1:$port/api/command
    eventually stranger_gets 200 http://127.0.0.1:$port/healthz
  done

  dpkg --purge edgehar >/dev/null
  [[ $(ls -A /var/lib/edgehar) == recordings && ! -e /var/lib/edgehar-watch && ! -e /run/edgehar && ! -e $settings ]]
  has standing /var/lib/edgehar/recordings/*.csv
}

## Each on a machine of its own

# The test's server has the topics, and /tmp/screen what the owner sees.
start_ntfy() {
  echo "127.0.0.1 ntfy.home" >>/etc/hosts
  install -m 755 /host/ntfy /usr/local/bin
  systemd-run --quiet /usr/local/bin/ntfy serve --listen-http 127.0.0.1:80 --base-url http://ntfy.home
  eventually curl -sf http://ntfy.home/v1/health
}

download_package() {
  install -D /host/Paris /usr/share/zoneinfo/Europe/Paris
  cd "$(mktemp -d)"
  chmod 755 .
  cp /host/SHA256SUMS .
  cp /host/new.deb "$(grep -o 'edgehar_.*_amd64.deb' SHA256SUMS)"
}

on_screen() { grep -aq -- "$1" /tmp/screen; }
shown() { eventually on_screen "$1" >&2 || eventually on_screen "$1" >&2 || eventually on_screen "$1" >&2; }
answer() { shown "$1"; echo "$2"; }
at_a_terminal() { TERM=dumb script -qefc "$1" /tmp/screen >/dev/null || { cat /tmp/screen; return 1; }; }

# press_on_the_phone N: does what Wearer is OK does, on the Nth test alert.
press_on_the_phone() {
  local topic=$(sed -n 's/^notify_url = //p' $settings) button
  rings() { curl -sf "$topic/json?poll=1" | grep '"title":"Test alert: Flat 2"' | sed -n "$1p" | grep .; }
  eventually rings "$1" >/dev/null || eventually rings "$1" >/dev/null
  button=$(rings "$1" | grep -o '{[^{]*"label":"Wearer is OK"[^}]*}')
  curl -sf -d "$(sed 's/.*"body":"\([^"]*\)".*/\1/' <<<"$button")" "$(sed 's/.*"url":"\([^"]*\)".*/\1/' <<<"$button")" >/dev/null
}

owner_follows_the_tutorial() {
  answer "wearer's name" "Flat 2"
  answer "time zone" Europe/Paris
  answer "When do they sleep" 22:30-07:30
  answer "wired as in the diagram" ""
  shown "Press the button"
  eventually eval 'put button 1; sleep 0.5; put button 0; sleep 0.5; on_screen "saw the press"' >&2
  answer "hear three beeps" ""
  answer "MQTT broker" ""
  answer "ntfy server" http://ntfy.home
  answer "Keep the log" ""
  answer "Press Enter when" ""
  press_on_the_phone 1
  shown "Setup is"
}

step_on_a_new_card_the_tutorial_leads_to_an_answered_test_and_a_backup() {
  start_ntfy
  download_package

  # As Raspberry Pi OS 13 has it.
  install -D /dev/stdin /usr/lib/systemd/journald.conf.d/40-rpi-volatile-storage.conf <<<$'[Journal]\nStorage=volatile'
  systemctl restart systemd-journald
  : >/tmp/screen

  # The last command is status, which fails while a busy host upsets the chip's rate.
  owner_follows_the_tutorial | at_a_terminal "bash -e /host/tutorial.sh" || on_screen "Problem: .*samples a second"
  cat /tmp/screen
  has "The first contact has answered on their phone" /tmp/screen
  has "Setup is complete" /tmp/screen
  has "If it dies: ntfy.home notices" /tmp/screen
  [[ $(readlink /etc/localtime) == */Europe/Paris && $(stat -c '%U:%G %a' $settings) == "root:edgehar 640" ]]
  lacks '^<' <(diff <(dpkg-deb --fsys-tarfile /host/new.deb | tar -xO ./etc/edgehar/edgehar.conf) $settings)
  bash /host/troubleshoot.sh </dev/null >/tmp/doctor 2>&1
  has "^ok *notify .*took a quiet notice" /tmp/doctor
  has "^ok *zone" /tmp/doctor
  lacks "^\(problem\|warning *journal\)" /tmp/doctor

  # Something for the history, and a pause that must not move.
  call_for_help
  with_token_of edgehar --json "{\"command\":\"acknowledge\",$(page | grep -o '"id":"[0-9a-f]*"' | head -n 1)}" http://127.0.0.1:8470/api/command
  setting countdown_s 2
  (cd /host && bash -e deploy-a-model.sh)
  systemctl restart edgehar
  eventually double_press_pauses
  useradd owner
  SUDO_UID=$(id -u owner) bash -e <(sed 's/^sudo //' /host/backup.sh)
  [[ $(stat -c '%U %a' edgehar-backup.zip) == "owner 600" ]]
  echo "BACKUP $(base64 -w 0 edgehar-backup.zip)"
}

step_on_a_new_card_the_backup_restores_and_a_second_wearer_is_added() {
  start_ntfy
  download_package
  hostname spare
  echo "127.0.0.1 spare" >>/etc/hosts
  install_package new
  cp /host/edgehar-backup.zip .
  bash -e /host/restore.sh

  eventually page_shows '"watching":true'
  page_shows '"paused":false'
  edgehar status >/tmp/status || true
  has "as raspberrypi-[0-9a-f]\{8\}, with /etc/edgehar/mine.ehar" /tmp/status
  with_token_of edgehar http://127.0.0.1:8470/api/history.html >/tmp/history
  has "call for help" /tmp/history
  [[ $(readlink /etc/localtime) == */Europe/Paris ]]
  lacks . <(find /var/lib/edgehar ! -user edgehar -o -perm /go=rwx)
  press_on_the_phone 1 &
  bash -e /host/ring.sh
  stranger edgehar status 2>/tmp/status && return 1
  has "with sudo" /tmp/status

  # No phone sends samples or answers here, and setup must say so.
  bash <(sed 's|$| --yes --ntfy-server http://ntfy.home --countdown-s 0 --wait 3|' /host/add-a-wearer.sh) >/tmp/screen && return 1
  has "Setup is NOT complete" /tmp/screen
  has "as flat2" /tmp/screen
  systemctl is-enabled edgehar@flat2
}

be_a_pi
for step in $(</host/steps); do
  tidy
  cursor=$(journalctl -n 0 -q --show-cursor | sed 's/^-- cursor: //')
  echo "BEGIN $step"
  started=$SECONDS

  # Not in a condition, where the shell would ignore -e.
  (set -eE; trap 'echo "Failed: $BASH_COMMAND"' ERR; "step_$step")
  if (($? == 0)); then
    verdict=PASS
  else
    verdict=FAIL
    journal | tail -n 40
    journal edgehar-watch | tail -n 20
    page; echo
  fi
  echo "After $((SECONDS - started)) s:"
  echo "$verdict $step"
done
