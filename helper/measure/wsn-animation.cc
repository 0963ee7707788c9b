// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-animation.h"

#include "ns3/wsn-input.h"

#ifdef WSN_WITH_NETANIM

#include "wsn-results.h"

#include "ns3/animation-interface.h"
#include "ns3/wsn-file-fault.h"
#include "ns3/wsn-link.h"
#include "ns3/wsn-radio-net-device.h"

namespace ns3::wsn
{

namespace
{

constexpr uint64_t MAX_FRAMES = 100000;

class Animation : public SimpleRefCount<Animation>
{
  public:
    Animation(const std::string& path,
              const NetDeviceContainer& radios,
              const std::vector<std::string>& ids,
              Time pollInterval)
        : m_file(path)
    {
        m_file.SetMobilityPollInterval(pollInterval);
        m_file.SetMaxPktsPerTraceFile(MAX_FRAMES);
        for (uint32_t i = 0; i < radios.GetN(); ++i)
        {
            const Ptr<Link> link = Link::Of(radios.Get(i));
            const uint32_t node = radios.Get(i)->GetNode()->GetId();
            m_file.UpdateNodeDescription(node, ids[i]);
            OnPower(this, node, true);
            link->TraceConnectWithoutContext("Power", MakeBoundCallback(&OnPower, this, node));
            if (const auto radio = DynamicCast<RadioNetDevice>(radios.Get(i)))
            {
                radio->GetPhy()->TraceConnectWithoutContext("Tx",
                                                            MakeBoundCallback(&OnTx, this, node));
            }
        }
    }

    void Finish()
    {
        if (!m_file.IsStarted() || m_frames > MAX_FRAMES)
        {
            PrintWarnings({"the animation shows only the first " + Counted(MAX_FRAMES, "frame")});
        }
    }

  private:
    static void OnPower(Animation* self, uint32_t node, bool on)
    {
        self->m_isOn[node] = on;
        Rest(self, node);
    }

    static void Rest(Animation* self, uint32_t node)
    {
        const bool on = self->m_isOn[node];
        self->m_file.UpdateNodeColor(node, on ? 0 : 160, on ? 110 : 160, on ? 180 : 160);
    }

    static void OnTx(Animation* self, uint32_t node, const RadioFrame& /* frame */, Time airtime)
    {
        if (++self->m_frames <= MAX_FRAMES)
        {
            self->m_file.UpdateNodeColor(node, 255, 0, 0);
            Simulator::Schedule(airtime, &Rest, self, node);
        }
    }

    AnimationInterface m_file;
    std::map<uint32_t, bool> m_isOn;
    uint64_t m_frames{0};
};

} // namespace

void
CheckAnimation(const std::string& path)
{
    CheckWritable(path);
}

void
StartAnimation(const std::string& path,
               const NetDeviceContainer& radios,
               const std::vector<std::string>& ids,
               Time pollInterval)
{
    CheckAnimation(path);
    // AnimationInterface never leaves the traces that it joins, so it must outlive the nodes.
    Simulator::ScheduleDestroy(&Animation::Finish,
                               Create<Animation>(path, radios, ids, pollInterval));
}

} // namespace ns3::wsn

#else

namespace ns3::wsn
{

void
CheckAnimation(const std::string& /* path */)
{
    throw InputError("--netanim needs ns-3's netanim module, which this build does not have");
}

void
StartAnimation(const std::string& path,
               const NetDeviceContainer& /* radios */,
               const std::vector<std::string>& /* ids */,
               Time /* pollInterval */)
{
    CheckAnimation(path);
}

} // namespace ns3::wsn

#endif
