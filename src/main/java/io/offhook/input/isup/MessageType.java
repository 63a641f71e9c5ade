package io.offhook.input.isup;

import io.offhook.input.frame.Octets;
import io.offhook.input.record.Signal;
import org.jspecify.annotations.Nullable;

/** The codes of ISUP messages, and what each means for a call. */
final class MessageType {
    static final int IAM = 0x01;
    static final int GRS = 0x17;
    static final int CGB = 0x18;

    private static final int COT = 0x05;
    private static final int ACM = 0x06;
    private static final int CON = 0x07;
    private static final int ANM = 0x09;
    private static final int REL = 0x0C;
    private static final int SUS = 0x0D;
    private static final int RES = 0x0E;
    private static final int RLC = 0x10;
    private static final int CCR = 0x11;
    private static final int RSC = 0x12;
    private static final int CPG = 0x2C;
    private static final int UCIC = 0x2E;
    private static final int CFN = 0x2F;
    private static final int CRM = 0xEA;
    private static final int EXM = 0xED;
    private static final int HARDWARE_FAILURE = 1;
    private static final int CONTINUITY_PASSED = 1;
    private static final int NETWORK_INITIATED = 1;

    /** The messages whose code alone says what they mean. The next code is a toss-up, so it is looked up, not branched on. */
    private static final @Nullable Signal[] ALWAYS = new Signal[256];

    static {
        ALWAYS[IAM] = Signal.IAM;
        ALWAYS[EXM] = Signal.EXM;
        ALWAYS[ACM] = Signal.ACM;
        ALWAYS[ANM] = Signal.ANM;
        ALWAYS[CON] = Signal.ANM;
        ALWAYS[REL] = Signal.REL;
        ALWAYS[RLC] = Signal.RLC;
        ALWAYS[RSC] = Signal.RSC;
        ALWAYS[GRS] = Signal.RSC;
    }

    private MessageType() {}

    /** Null for a message with no bearing on time. */
    static @Nullable Signal signal(int type, Octets in, int body) {
        Signal always = ALWAYS[type];
        return always != null
                ? always
                : switch (type) {
                    case CGB -> (in.u8(body) & 3) == HARDWARE_FAILURE ? Signal.RSC : null;
                    case UCIC -> Signal.UCIC;
                    case CCR -> Signal.CCR;
                    case CRM -> Signal.CRM;
                    case SUS -> (in.u8(body) & NETWORK_INITIATED) == 0 ? null : Signal.SUS;
                    case RES -> Signal.RES;
                    case COT -> (in.u8(body) & CONTINUITY_PASSED) == 0 ? Signal.COT : null;
                    default -> null;
                };
    }

    static boolean isCommon(int type) {
        return switch (type) {
            case IAM, ACM, ANM, REL, RLC, EXM, CPG, CFN -> true;
            default -> false;
        };
    }

    static String name(int type) {
        return switch (type) {
            case IAM -> "IAM";
            case COT -> "COT";
            case ACM -> "ACM";
            case CON -> "CON";
            case ANM -> "ANM";
            case REL -> "REL";
            case SUS -> "SUS";
            case RES -> "RES";
            case RLC -> "RLC";
            case CRM -> "CRM";
            case CCR -> "CCR";
            case RSC -> "RSC";
            case GRS -> "GRS";
            case CGB -> "CGB";
            case CPG -> "CPG";
            case UCIC -> "UCIC";
            case CFN -> "CFN";
            case EXM -> "EXM";
            default -> "message type " + type;
        };
    }
}
