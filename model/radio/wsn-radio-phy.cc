// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-phy.h"

#include "ns3/abort.h"
#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/net-device.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/wsn-ns3-compat.h"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace ns3::wsn
{

NS_LOG_COMPONENT_DEFINE("WsnRadioPhy");
NS_OBJECT_ENSURE_REGISTERED(RadioPhy);

namespace
{

constexpr double NO_RATIO_DB = -100;

std::vector<Signal> g_signals; // Scratch space. One for all radios stays in the processor's cache.

/// \return what a frame is and whom it is between, for the log
std::string
Describe(const RadioFrame& frame)
{
    constexpr std::array NAMES{"DATA", "ACK", "RTS", "CTS"};
    std::ostringstream text;
    text << NAMES.at(frame.type);
    if (frame.type == RadioFrame::DATA && frame.payload)
    {
        text << " with packet " << frame.payload->GetUid();
    }
    text << " from " << frame.from << " to " << frame.to;
    return text.str();
}

constexpr size_t
ToIndex(RadioState state)
{
    return static_cast<size_t>(state);
}

} // namespace

template <double RadioPhy::*Watts>
void
RadioPhy::SetLevel(double dbm)
{
    InvalidateChannel();
    this->*Watts = DbmToWatts(dbm);
}

template <double RadioPhy::*Watts>
double
RadioPhy::GetLevel() const
{
    return WattsToDbm(this->*Watts);
}

TypeId
RadioPhy::GetTypeId()
{
    // One checker each: ObjectFactory tells attributes apart by their checkers.
    auto decibels = [] { return MakeDoubleChecker<double>(-300, 300); };
    static TypeId tid =
        TypeId("ns3::wsn::RadioPhy")
            .SetParent<Object>()
            .SetGroupName("WsnRouting")
            .AddConstructor<RadioPhy>()
            .AddAttribute("DataRate",
                          "The bit rate of every frame, after its preamble.",
                          DataRateValue(DataRate(1000000)),
                          MakeDataRateAccessor(&RadioPhy::m_rate),
                          MakeDataRateChecker())
            .AddAttribute("Preamble",
                          "The length of the preamble and the PHY header.",
                          TimeValue(MicroSeconds(192)),
                          MakeTimeAccessor(&RadioPhy::m_preamble),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("TxPower",
                          "The power sent (dBm).",
                          DoubleValue(15),
                          MakeDoubleAccessor(&RadioPhy::SetTxPower, &RadioPhy::GetTxPower),
                          decibels())
            .AddAttribute("RxThreshold",
                          "The least power at which a frame can be decoded (dBm).",
                          DoubleValue(-81),
                          MakeDoubleAccessor(&RadioPhy::SetLevel<&RadioPhy::m_rxThresholdW>,
                                             &RadioPhy::GetLevel<&RadioPhy::m_rxThresholdW>),
                          decibels())
            .AddAttribute("CarrierSenseThreshold",
                          "The least power that makes the medium busy (dBm). RxThreshold takes "
                          "its place if that is lower.",
                          DoubleValue(-91),
                          MakeDoubleAccessor(&RadioPhy::SetLevel<&RadioPhy::m_csThresholdW>,
                                             &RadioPhy::GetLevel<&RadioPhy::m_csThresholdW>),
                          decibels())
            .AddAttribute("Interference",
                          "Whether overlapping signals count one by one, or add up.",
                          EnumValue(PAIRWISE),
                          MakeEnumMemberAccessor(&RadioPhy::m_interference),
                          MakeEnumChecker(PAIRWISE, "Pairwise", SUMMED, "Summed"))
            .AddAttribute("InterferenceFloor",
                          "The least power that is added to summed interference (dBm).",
                          DoubleValue(-111),
                          MakeDoubleAccessor(&RadioPhy::SetLevel<&RadioPhy::m_floorW>,
                                             &RadioPhy::GetLevel<&RadioPhy::m_floorW>),
                          decibels())
            .AddAttribute("Noise",
                          "The receiver's noise, which is added to summed interference (dBm).",
                          DoubleValue(-111),
                          MakeDoubleAccessor(&RadioPhy::SetLevel<&RadioPhy::m_noiseW>,
                                             &RadioPhy::GetLevel<&RadioPhy::m_noiseW>),
                          decibels())
            .AddAttribute("CaptureRatio",
                          "How far a frame must stay above the interference to survive (dB).",
                          DoubleValue(10),
                          MakeDoubleAccessor(&RadioPhy::m_captureDb),
                          decibels())
            .AddAttribute("LateCapture",
                          "Whether a frame that is CaptureRatio stronger than the one being "
                          "received takes the receiver over.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&RadioPhy::m_lateCapture),
                          MakeBooleanChecker())
            .AddAttribute("LockRatio",
                          "How far a frame must be above the interference, for DetectionTime, for "
                          "the receiver to lock on to it (dB). With -100 there is no such test.",
                          DoubleValue(NO_RATIO_DB),
                          MakeDoubleAccessor(&RadioPhy::m_lockDb),
                          decibels())
            .AddAttribute("DetectionTime",
                          "How long a signal takes to be noticed. The default only outweighs the "
                          "rounding of delays, so that nodes that pick the same slot collide.",
                          TimeValue(NanoSeconds(10)),
                          MakeTimeAccessor(&RadioPhy::m_detectionTime),
                          MakeTimeChecker(Time(0)))
            .AddTraceSource("Tx",
                            "A frame starts on the air.",
                            MakeTraceSourceAccessor(&RadioPhy::m_txTrace),
                            "ns3::wsn::RadioPhy::TxTracedCallback")
            .AddTraceSource("Rx",
                            "A frame was received, whoever it is for.",
                            MakeTraceSourceAccessor(&RadioPhy::m_rxTrace),
                            "ns3::wsn::RadioPhy::RxTracedCallback")
            .AddTraceSource("RxDrop",
                            "A frame that was strong enough to decode was lost.",
                            MakeTraceSourceAccessor(&RadioPhy::m_rxDropTrace),
                            "ns3::wsn::RadioPhy::RxDropTracedCallback");
    return tid;
}

RadioPhy::RadioPhy()
    : m_receiver(
          [this](const Arrival& arrival, const Arrival* held) { return DecideLock(arrival, held); })
{
}

RadioPhy::~RadioPhy() = default;

void
RadioPhy::DoDispose()
{
    m_txEnd.Cancel();
    m_device = nullptr;
    m_channel = nullptr;
    m_listener = nullptr;
    m_stateCallback.Nullify();
    m_receiver.Clear();
    m_sent.clear();
    Object::DoDispose();
}

void
RadioPhy::SetDevice(Ptr<NetDevice> device)
{
    m_device = device;
    m_context = device->GetNode()->GetId();
}

Ptr<NetDevice>
RadioPhy::GetDevice() const
{
    return m_device;
}

uint32_t
RadioPhy::GetContext() const
{
    return m_context;
}

void
RadioPhy::SetChannel(Ptr<RadioChannel> channel)
{
    NS_ABORT_MSG_IF(m_channel, "A radio cannot change its channel");
    m_channel = channel;
    m_index = channel->Add(this);
    m_modeSince = Simulator::Now();
}

Ptr<RadioChannel>
RadioPhy::GetChannel() const
{
    return m_channel;
}

void
RadioPhy::SetListener(PhyListener* listener)
{
    m_listener = listener;
}

void
RadioPhy::SetCacheHints(const CacheHints& hints)
{
    if (m_channel)
    {
        m_channel->SetCacheHints(m_index, hints);
    }
}

void
RadioPhy::InvalidateChannel()
{
    if (m_channel)
    {
        m_channel->Invalidate();
    }
}

void
RadioPhy::SetTxPower(double dbm)
{
    InvalidateChannel();
    m_txPowerDbm = dbm;
}

double
RadioPhy::GetTxPower() const
{
    return m_txPowerDbm;
}

double
RadioPhy::GetFaintestW() const
{
    const double sensed = std::min(m_csThresholdW, m_rxThresholdW);
    return m_interference == SUMMED ? std::min(sensed, m_floorW) : sensed;
}

Time
RadioPhy::GetAirtime(uint32_t bytes) const
{
    const uint64_t rate = m_rate.GetBitRate();
    NS_ABORT_MSG_IF(rate == 0, "ns3::wsn::RadioPhy::DataRate must be above 0");
    return m_preamble + NanoSeconds((bytes * UINT64_C(8000000000) + rate - 1) / rate);
}

void
RadioPhy::Transmit(Ptr<const RadioFrame> frame)
{
    NS_ASSERT_MSG(m_mode == RadioState::IDLE, "The radio is not ready to send");
    SetMode(RadioState::SEND);
    const Time airtime = GetAirtime(frame->bytes);
    NS_LOG_LOGIC("Sending " << Describe(*frame) << " for " << airtime.As(Time::US));
    m_sent.erase(std::remove_if(m_sent.begin(),
                                m_sent.end(),
                                [](const auto& old) { return old->receptionsLeft == 0; }),
                 m_sent.end());
    m_sent.push_back(m_channel->Transmit(m_index, frame, airtime));
    m_txEnd = Simulator::Schedule(airtime, &RadioPhy::EndTransmission, this);
    m_txTrace(*frame, airtime);
}

void
RadioPhy::EndTransmission()
{
    SetMode(RadioState::IDLE);
    m_listener->OnSent();
}

void
RadioPhy::ForEachFrameOnAir(const std::function<void(const RadioFrame&)>& visit) const
{
    for (const auto& transmission : m_sent)
    {
        const bool sending = m_mode == RadioState::SEND && transmission == m_sent.back();
        if (!transmission->cut && (sending || transmission->receptionsLeft > 0))
        {
            visit(*transmission->frame);
        }
    }
}

Time
RadioPhy::GetLandingTime() const
{
    return m_sent.empty() ? Time() : m_sent.back()->landed;
}

void
RadioPhy::Expect(const Ptr<Transmission>& transmission, double powerW, const Time& delay)
{
    m_receiver.Expect({transmission, powerW, delay});
    ++transmission->receptionsLeft;
    transmission->landed = std::max(transmission->landed, transmission->end + delay);

    Simulator::ScheduleWithContext(m_context,
                                   transmission->end - transmission->start + delay,
                                   &RadioPhy::EndReception,
                                   this,
                                   PeekPointer(transmission));
    if (!m_stateCallback.IsNull())
    {
        Simulator::ScheduleWithContext(m_context,
                                       delay + m_detectionTime,
                                       &RadioPhy::ReportState,
                                       this);
    }
}

void
RadioPhy::CatchUp()
{
    m_receiver.CatchUp(Simulator::Now() - m_detectionTime);
}

Arrival::Fate
RadioPhy::DecideLock(const Arrival& arrival, const Arrival* held)
{
    const Time start = arrival.GetStart();
    if (m_mode != RadioState::IDLE || start < m_modeSince)
    {
        return Arrival::UNHEARD;
    }
    if (held &&
        !(m_lateCapture && arrival.powerW >= held->powerW * std::pow(10.0, m_captureDb / 10)))
    {
        return Arrival::PASSED_OVER;
    }
    const bool clear =
        m_lockDb <= NO_RATIO_DB || ExceedsInterference(arrival, start + m_detectionTime, m_lockDb);
    return clear ? Arrival::LOCKED : Arrival::PASSED_OVER;
}

bool
RadioPhy::ExceedsInterference(const Arrival& arrival, const Time& until, double ratioDb)
{
    const Time start = arrival.GetStart();
    m_channel->GetSignals(m_index, start, PeekPointer(arrival.transmission), g_signals);
    const double interferenceW = m_interference == SUMMED
                                     ? m_noiseW + GetPeakSummedPower(g_signals, start, until)
                                     : GetStrongestPower(g_signals, start, until);
    return interferenceW == 0 || arrival.powerW >= interferenceW * std::pow(10.0, ratioDb / 10);
}

void
RadioPhy::EndReception(Transmission* transmission)
{
    const std::optional<Arrival> arrival = m_receiver.Take(transmission);
    if (!arrival)
    {
        return; // The PHY has been disposed of.
    }
    --transmission->receptionsLeft;
    const Ptr<const RadioFrame>& frame = transmission->frame;

    if (arrival->fate != Arrival::LOCKED)
    {
        const bool heard = arrival->fate == Arrival::PASSED_OVER;
        NS_LOG_LOGIC("Missed " << Describe(*frame)
                               << (heard ? ": another signal held the receiver"
                                         : ": the radio was sending, asleep or off"));
        m_rxDropTrace(*frame, heard ? RxFailure::COLLISION : RxFailure::NOT_LISTENING);
        return;
    }
    const Time end = arrival->GetEnd();
    ReportState();
    if (transmission->cut || !ExceedsInterference(*arrival, end, m_captureDb))
    {
        NS_LOG_LOGIC("Lost " << Describe(*frame)
                             << (transmission->cut ? ": its sender went off" : ": it collided"));
        m_listener->OnDamaged(end);
        m_rxDropTrace(*frame, transmission->cut ? RxFailure::CUT_SHORT : RxFailure::COLLISION);
        return;
    }
    m_rxTrace(*frame, arrival->powerW);
    if (IsOn())
    {
        m_listener->OnReceived(frame);
    }
}

void
RadioPhy::NoteCut()
{
    if (m_listener && m_listener->IsWaitingForMedium())
    {
        Simulator::ScheduleWithContext(m_context, Time(), &RadioPhy::ReportMediumChange, this);
    }
    for (const Arrival& arrival : m_receiver.GetArrivals())
    {
        if (!m_stateCallback.IsNull() && arrival.transmission->cut)
        {
            Simulator::ScheduleWithContext(m_context, arrival.delay, &RadioPhy::ReportState, this);
        }
    }
}

void
RadioPhy::ReportMediumChange()
{
    if (m_listener && m_listener->IsWaitingForMedium())
    {
        m_listener->OnMediumChanged();
    }
}

const std::vector<BusyPeriod>&
RadioPhy::GetBusyPeriods(Time from)
{
    m_channel->GetSignals(m_index, from, nullptr, g_signals);
    for (Signal& signal : g_signals)
    {
        signal.start += m_detectionTime;
    }
    const double thresholdW = std::min(m_csThresholdW, m_rxThresholdW);
    if (!m_sent.empty() && m_sent.back()->end > from)
    {
        g_signals.push_back({m_sent.back()->start - TimeStep(1), m_sent.back()->end, thresholdW});
    }
    FindBusyPeriods(g_signals, thresholdW, m_interference == SUMMED, m_periods);
    // Leaving out the signals that had ended can make earlier sums wrong, but none after `from`.
    m_periods.erase(m_periods.begin(),
                    std::find_if(m_periods.begin(), m_periods.end(), [&](const auto& period) {
                        return period.end > from;
                    }));
    return m_periods;
}

Time
RadioPhy::GetBusyUntil()
{
    const Time now = Simulator::Now();
    const auto& periods = GetBusyPeriods(now);
    return !periods.empty() && periods.front().start < now ? periods.front().end : now;
}

bool
RadioPhy::IsBusy()
{
    const Time now = Simulator::Now();
    const bool knownSilent = m_watchesSignals && m_signalsEnd <= now && m_mode != RadioState::SEND;
    return !knownSilent && GetBusyUntil() > now;
}

const RadioFrame*
RadioPhy::GetIncomingFrame()
{
    CatchUp();
    const Arrival* held = m_receiver.FindLocked(Simulator::Now());
    return held ? PeekPointer(held->transmission->frame) : nullptr;
}

Time
RadioPhy::GetReceivingUntil()
{
    CatchUp();
    const Time now = Simulator::Now();
    const Arrival* held = m_receiver.FindLocked(now);
    return held ? held->GetEnd() : now;
}

Time
RadioPhy::GetLastLockTime()
{
    CatchUp();
    return m_receiver.GetLastLockTime();
}

void
RadioPhy::SetSwitchedOn(bool on)
{
    ChangePower(m_switchedOn, on);
}

void
RadioPhy::SetBatteryEmpty(bool empty)
{
    ChangePower(m_batteryEmpty, empty);
}

bool
RadioPhy::IsOn() const
{
    return m_switchedOn && !m_batteryEmpty;
}

void
RadioPhy::ChangePower(bool& flag, bool value)
{
    const bool wasOn = IsOn();
    flag = value;
    if (IsOn() == wasOn || !m_channel)
    {
        return;
    }
    NS_LOG_INFO("The radio of node " << m_context
                                     << (!wasOn           ? " comes on"
                                         : m_batteryEmpty ? " goes off: its battery is empty"
                                                          : " is switched off"));
    if (m_mode == RadioState::SEND)
    {
        m_txEnd.Cancel();
        m_channel->Cut(m_sent.back());
    }
    SetMode(wasOn ? RadioState::OFF : RadioState::IDLE);
    m_listener->OnPower(!wasOn);
}

void
RadioPhy::SetAsleep(bool asleep)
{
    NS_ABORT_MSG_IF(m_mode == RadioState::SEND, "A radio cannot sleep or wake while it sends");
    const RadioState mode = asleep ? RadioState::SLEEP : RadioState::IDLE;
    if (IsOn() && mode != m_mode)
    {
        SetMode(mode);
    }
}

void
RadioPhy::WatchSignals()
{
    InvalidateChannel();
    m_watchesSignals = true;
}

void
RadioPhy::SetAlertTime(Time time)
{
    m_alertTime = time;
}

Time
RadioPhy::GetSignalsEnd() const
{
    return m_signalsEnd;
}

void
RadioPhy::SetMode(RadioState mode)
{
    CatchUp();
    const Time now = Simulator::Now();
    m_receiver.Abandon(now);
    m_timeIn[ToIndex(m_mode)] += now - m_modeSince;
    m_mode = mode;
    m_modeSince = now;
    ReportState();
}

RadioState
RadioPhy::GetState()
{
    CatchUp();
    return m_receiver.FindLocked(Simulator::Now()) ? RadioState::RECEIVE : m_mode;
}

Time
RadioPhy::GetTimeIn(RadioState state)
{
    CatchUp();
    const Time now = Simulator::Now();
    const Time receiving = m_receiver.GetReceivingTime(now);
    if (state == RadioState::RECEIVE)
    {
        return receiving;
    }
    const Time inMode = m_timeIn[ToIndex(state)] + (state == m_mode ? now - m_modeSince : Time());
    const Time skipped = m_listener ? m_listener->GetSkippedListening() : Time();
    if (state == RadioState::SLEEP)
    {
        return inMode - skipped;
    }
    return state == RadioState::IDLE ? inMode - receiving + skipped : inMode;
}

void
RadioPhy::SetStateCallback(Callback<void, RadioState> callback)
{
    m_stateCallback = callback;
}

bool
RadioPhy::HasStateCallback() const
{
    return !m_stateCallback.IsNull();
}

void
RadioPhy::ReportState()
{
    if (!m_stateCallback.IsNull())
    {
        m_stateCallback(GetState());
    }
}

} // namespace ns3::wsn
