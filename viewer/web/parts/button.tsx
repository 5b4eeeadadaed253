import { messageOf } from '../../error.js';
import { tell } from '../shell/toast.js';
import { Icon, type IconName } from './icon.js';

interface Props {
  label: string;
  icon?: IconName;
  /** `icon` shows the label only as a tooltip. */
  look?: 'primary' | 'quiet' | 'icon';
  /** The key that does the same. */
  hint?: string;
  disabled?: boolean;
  /** Without one, it submits its form. */
  onClick?(): unknown;
}

export function Button({ label, icon, look, hint, disabled, onClick }: Props) {
  const isBare = look === 'icon';
  const click = async (): Promise<void> => {
    try {
      await onClick?.();
    } catch (error) {
      tell({ text: messageOf(error), isProblem: true });
    }
  };
  return (
    <button
      type={onClick ? 'button' : 'submit'}
      class={`button ${isBare ? 'bare' : (look ?? '')}`}
      aria-label={isBare ? label : undefined}
      title={hint ? `${label} (${hint})` : isBare ? label : undefined}
      disabled={disabled}
      onClick={click}
    >
      {icon && <Icon name={icon} />}
      {!isBare && label}
    </button>
  );
}

export async function copy(text: string): Promise<void> {
  await navigator.clipboard.writeText(text);
  tell({ text: 'Copied.' });
}
