// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-dio-sender.h"

#include "rpl-instance.h"
#include "rpl-log.h"

namespace ns3::rpl
{

NS_LOG_COMPONENT_DEFINE("RplDioSender");

namespace
{

/// Children that lose a parent together must not all send at once.
constexpr double POISON_JITTER_S = 0.1;

} // namespace

DioSender::DioSender(Context& context, const Instance& instance, Dodag& dodag)
    : m_context(context),
      m_instance(instance),
      m_dodag(dodag)
{
    m_trickle.SetFunction(&DioSender::Multicast, this);
}

void
DioSender::AssignStream(int64_t stream)
{
    m_trickle.AssignStreams(stream);
}

void
DioSender::Restart()
{
    m_trickle.Stop();
    if (m_dodag.IsLeaf())
    {
        NS_LOG_INFO("stops Trickle: a leaf multicasts no DIOs");
        return;
    }
    const DodagConfiguration& configuration = *m_dodag.GetDio().configuration;
    const int64_t intervalMinMs = int64_t{1} << configuration.intervalMin;
    NS_LOG_INFO("starts Trickle at " << intervalMinMs << " ms");
    m_trickle.SetParameters(MilliSeconds(intervalMinMs),
                            configuration.intervalDoublings,
                            configuration.redundancy);
    m_trickle.Reset();
}

void
DioSender::Stop()
{
    m_trickle.Stop();
    m_poisonAlarm.Cancel();
}

void
DioSender::ResetTrickle(const char* cause)
{
    NS_LOG_INFO("resets Trickle: " << cause);
    m_trickle.InconsistentEvent();
}

void
DioSender::NoteConsistentDio()
{
    NS_LOG_LOGIC("counts a consistent DIO towards suppressing its own");
    m_trickle.ConsistentEvent();
}

bool
DioSender::Answer(const Dis& dis, const NeighbourId& from, bool multicast)
{
    const Dio& dio = m_dodag.GetDio();
    const uint8_t instanceId = m_instance.GetId();
    if (!m_dodag.HasJoined() || dis.instanceId.value_or(instanceId) != instanceId ||
        dis.dodagId.value_or(dio.dodagId) != dio.dodagId ||
        dis.version.value_or(dio.version) != dio.version)
    {
        NS_LOG_DEBUG("ignores the DIS of " << from.address << ": it is in no DODAG that matches");
        return false;
    }
    if (!multicast)
    {
        Unicast(from);
    }
    else if (m_instance.IsAttached())
    {
        ResetTrickle("a neighbour multicast a DIS");
    }
    return true;
}

Dio
DioSender::MakeDio(bool isToAll)
{
    Dio dio = m_dodag.Advertise(isToAll);
    dio.dtsn = m_dtsn;
    if (auto battery = dio.metrics.energy ? m_context.ReadBattery() : std::nullopt)
    {
        dio.metrics.IncludeBattery(*battery);
    }
    const auto& address = m_instance.GetAddress();
    std::vector<PrefixInformation> prefixes;
    for (PrefixInformation p : dio.prefixes)
    {
        p.routerAddress = address && p.prefix.Contains(*address);
        p.prefix.address = p.routerAddress
                               ? *address
                               : p.prefix.address.CombinePrefix(Ipv6Prefix(p.prefix.length));
        if (!p.onLink) // An on-link prefix must not be passed on (6.7.10).
        {
            prefixes.push_back(p);
        }
    }
    dio.prefixes = std::move(prefixes);
    return dio;
}

void
DioSender::Multicast()
{
    Dio dio = MakeDio(true);
    if (MessageHeader(dio, {}, {}).GetSerializedSize() > m_context.settings.maxDioSize)
    {
        NS_LOG_DEBUG("leaves the DODAG Configuration out of a DIO that would pass MaxDioSize");
        dio.configuration.reset();
    }
    m_context.Multicast(dio);
}

void
DioSender::Unicast(const NeighbourId& neighbour)
{
    m_context.Unicast(MakeDio(false), neighbour);
}

void
DioSender::SchedulePoison()
{
    m_poisonAlarm.Set(m_context.Jitter(Seconds(POISON_JITTER_S), 0, 1), [this] { Multicast(); });
}

void
DioSender::RandomiseDtsn()
{
    // A lollipop counter may start anywhere from 128 to 255 (7.2).
    m_dtsn = 128 + m_context.Draw(128);
}

void
DioSender::IncrementDtsn()
{
    m_dtsn = NextSequence(m_dtsn);
    ResetTrickle("its DTSN is new");
}

} // namespace ns3::rpl
